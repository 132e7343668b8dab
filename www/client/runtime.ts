// Where the runtime's files are in a web bundle: beside this script. The npm package carries
// them inside, and swaps this module for `www/package/runtime.ts`.

import type { Bytes } from "./bytes.ts";
import { downloadOrRecall } from "./offline.ts";

/** Set by the bundler, so that an HTTP cache cannot pair this script with an older engine. */
declare const RUNTIME_HASH: string | undefined;

/** The folder of the index that `open` takes by default. */
export function home(): URL {
  return new URL(".", import.meta.url);
}

/** The address of a file of the runtime, unless the script carries it inside. */
export function runtimeUrl(file: string): URL | undefined {
  return new URL(typeof RUNTIME_HASH === "string" ? `${file}?v=${RUNTIME_HASH}` : file, home());
}

/** A WebAssembly file of the runtime. */
export function readRuntime(file: string, signal: AbortSignal): Promise<Bytes> {
  return downloadOrRecall(runtimeUrl(file) as URL, { signal });
}

/** The worker's address, or its script where it has no address on the page's origin. */
export function workerScript(): URL | string {
  const url = runtimeUrl("wavetop-worker.js") as URL;
  return url.origin === location.origin ? url : `importScripts(${JSON.stringify(url)})`;
}
