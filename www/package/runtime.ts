// The npm package's stand-in for `www/client/runtime.ts`. Bundlers disagree on how a package may
// point to a file, but all of them follow `import()`, so each WebAssembly file is a module.

import { modules, worker } from "wavetop:embedded";
import type { Bytes } from "../client/bytes.ts";
import { builtin } from "../client/download.ts";
import { WavetopError } from "../client/error.ts";

/** The folder of the index that `open` takes by default. */
export function home(): URL {
  const page = globalThis.location?.href;
  return page ? new URL("/wavetop/", page) : builtin("url").pathToFileURL("wavetop/");
}

/** The package's files have no address of their own. */
export function runtimeUrl(): URL | undefined {
  return undefined;
}

/** A WebAssembly file of the runtime. */
export async function readRuntime(file: string): Promise<Bytes> {
  const load = modules[file];
  if (!load) throw new WavetopError("not-found", `the package lacks ${file}`);
  const { default: base64 } = await load().catch((error: Error) => {
    throw new WavetopError("network", `cannot load ${file}: ${error.message}`);
  });
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}

/** The worker's script. */
export function workerScript(): URL | string {
  return worker;
}
