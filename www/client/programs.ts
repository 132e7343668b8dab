// Starting a worker and compiling a module, for the engine and for the builder alike.

import type { Bytes } from "./bytes.ts";
import { WavetopError } from "./error.ts";

/** A Web Worker, from its script's address or from the script itself. */
export function startWebWorker(script: URL | string): Worker {
  const url =
    script instanceof URL
      ? script.href
      : URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  const worker = new Worker(url);
  URL.revokeObjectURL(url);
  return worker;
}

/** Compiles from bytes, so the host's media type does not matter. */
export async function compile(what: string, bytes: Bytes, restore = (bytes: Bytes) => bytes) {
  try {
    return await WebAssembly.compile(restore(bytes));
  } catch (error) {
    // Only a policy refuses the empty module.
    await WebAssembly.compile(Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0)).catch(() => {
      const remedy = "add 'wasm-unsafe-eval' to its script-src";
      throw new WavetopError("csp", `the Content-Security-Policy forbids WebAssembly: ${remedy}`);
    });
    throw new WavetopError("damaged", `${what} is damaged, or too new for this browser: ${error}`);
  }
}
