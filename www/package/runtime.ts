// The npm package's stand-in for `www/client/runtime.ts`. Bundlers disagree on how a package may
// point to a file, but all of them follow `import()`, so the engine is in a module.

import { loadEngine, worker } from "wavetop:embedded";
import { type Bytes, fromBase64 } from "../client/bytes.ts";
import { builtin } from "../client/download.ts";
import { WavetopError } from "../client/error.ts";

/** The folder of the index that `open` takes by default. */
export function home(): URL {
  const page = globalThis.location?.href;
  return page ? new URL("/wavetop/", page) : builtin("url").pathToFileURL("wavetop/");
}

/** The package's files have no address of their own. */
export function runtimeUrls(): URL[] {
  return [];
}

/** The engine, in streams and gzipped. */
export async function readEngine(): Promise<Bytes> {
  const { default: base64 } = await loadEngine().catch((error: Error) => {
    throw new WavetopError("network", `cannot load the engine: ${error.message}`);
  });
  return fromBase64(base64);
}

/** The worker's script. */
export function workerScript(): URL | string {
  return worker;
}
