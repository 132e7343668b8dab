// Where the runtime's files are in a web bundle: beside this script. The npm package carries
// them inside, and swaps this module for `www/package/runtime.ts`.

import type { Bytes } from "./bytes.ts";
import { downloadOrRecall } from "./offline.ts";

const ENGINE = "wavetop.wasm.bin";
const WORKER = "wavetop-worker.js";

/** Set by the bundler, so that an HTTP cache cannot pair this script with an older engine. */
declare const RUNTIME_HASH: string | undefined;

/** The folder of the index that `open` takes by default. */
export function home(): URL {
  return new URL(".", import.meta.url);
}

function beside(file: string): URL {
  return new URL(typeof RUNTIME_HASH === "string" ? `${file}?v=${RUNTIME_HASH}` : file, home());
}

/** The addresses from which the script loads the engine and the worker. */
export function runtimeUrls(): URL[] {
  return [beside(ENGINE), beside(WORKER)];
}

/** The engine, in streams and gzipped. */
export function readEngine(signal: AbortSignal): Promise<Bytes> {
  return downloadOrRecall(beside(ENGINE), { signal });
}

/** The worker's address, or its script where it has no address on the page's origin. */
export function workerScript(): URL | string {
  const url = beside(WORKER);
  return url.origin === location.origin ? url : `importScripts(${JSON.stringify(url)})`;
}
