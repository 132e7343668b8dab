// Where the runtime's files are in a web bundle: beside this script. The npm package carries
// them inside, and swaps this module for `www/package/runtime.ts`.

import type { Bytes } from "./bytes.ts";
import { RELEASE } from "./generated/bindings.js";
import { downloadOrRecall } from "./offline.ts";

const ENGINE = "wavetop.wasm.bin";
const WORKER = "wavetop-worker.js";

/** The folder of the index that `open` takes by default. */
export function home(): URL {
  return new URL(".", import.meta.url);
}

/** The release is in the address, so that a cache cannot pair this script with an older file. */
function beside(file: string): URL {
  return new URL(`${file}?v=${RELEASE}`, home());
}

/** The addresses from which the script loads the engine and the worker. */
export function runtimeUrls(): URL[] {
  return [beside(ENGINE), beside(WORKER)];
}

/** The engine, in streams and gzipped. */
export function readEngine(init: RequestInit): Promise<Bytes> {
  return downloadOrRecall(beside(ENGINE), init);
}

/** The worker's address, or its script where it has no address on the page's origin. */
export function workerScript(): URL | string {
  const url = beside(WORKER);
  return url.origin === location.origin ? url : `importScripts(${JSON.stringify(url)})`;
}
