// A browser's cache may hold `wavetop.js` from an earlier release than the files around it.

/** Set by the bundler where the scripts are not files of a web bundle. */
declare const EMBEDDED: true | undefined;

const MARK = "?renewed=";

/** The client that the host has now, which also takes the cached one's place for later visits. */
export async function latestClient(): Promise<typeof import("./index.ts") | undefined> {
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
