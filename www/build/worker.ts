// The builder's worker. It runs one job, in a browser or as a thread of Node.js.

import type { Bytes } from "../client/bytes.ts";
import type { ErrorReport } from "../client/error.ts";
import { createBindings } from "../client/generated/builder.js";
import type { Job, News } from "./protocol.ts";

const port = globalThis.process?.getBuiltinModule?.("worker_threads").parentPort;

function tell(news: News): void {
  if (port) port.postMessage(news);
  else postMessage(news);
}

/** The module throws a refusal as JSON, and a panic as an `Error`. A failed allocation traps. */
function describe(error: unknown): ErrorReport {
  if (typeof error === "string") return JSON.parse(error);
  const advice = "the command line, `wavetop build`, can do more";
  return error instanceof WebAssembly.RuntimeError || error instanceof RangeError
    ? { code: "limit", message: `the builder ran out of memory; ${advice}` }
    : {
        code: "internal",
        message: `the builder failed, most likely on a damaged file (${error}); ${advice}`,
      };
}

async function run({ module, records, files, options }: Job): Promise<void> {
  const runtime = (name: string) => {
    const [file] = WebAssembly.Module.customSections(module, name);
    return file && new Uint8Array(file);
  };
  try {
    const bindings = createBindings();
    await bindings(module);
    const hear = (json: string) => tell(JSON.parse(json));
    tell({ index: bindings.build(records, files, options, runtime, hear) as Bytes });
  } catch (error) {
    tell({ error: describe(error) });
  }
}

if (port) port.once("message", run);
else addEventListener("message", ({ data }: MessageEvent<Job>) => run(data));
