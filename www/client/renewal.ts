// A browser's cache may hold `wavetop.js` from an earlier release than the files around it.

import type { OpenIndex, OpenOptions, Source } from "./types.ts";

/** Set by the bundler where the scripts are not files of a web bundle. */
declare const EMBEDDED: true | undefined;

/** Takes the address past every cache, and keeps a renewed copy from renewing itself for ever. */
const MARK = "?renewed=";

/** All that is asked of another release's `wavetop.js`. */
interface Client {
  open(source?: Source, options?: OpenOptions): Promise<OpenIndex>;
}

/** The client that the host has now, which also takes the cached one's place for later visits. */
export async function latestClient(): Promise<Client | undefined> {
  const own = import.meta.url;
  if (typeof EMBEDDED === "undefined" && own.startsWith("http") && !own.includes(MARK)) {
    const script = new URL("wavetop.js", own);
    const [latest] = await Promise.allSettled([
      import(script + MARK + Date.now()),
      fetch(script, { cache: "reload" }).then((response) => response.blob()),
    ]);
    if (latest.status === "fulfilled") return latest.value;
  }
  return undefined;
}
