// The last step of `cargo xtask wasm`: shrinks the linked modules and bundles the scripts.
//
//   npm run ts -- www/tools/runtime.ts MODULES OUTPUT

import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { gzipAsync } from "@gfx/zopfli";
import binaryen from "binaryen";
import { RELEASE } from "../client/generated/bindings.js";
import { toStreams } from "../client/streams.ts";
import { bundle } from "./bundle.ts";
import { bundlePages } from "./bundle-ui.ts";
import { placesByLikeness } from "./function-order.ts";
import { dataOffset, functionBodies, withFunctionNames } from "./wasm-binary.ts";

/** Makes `f64`'s `Display` call `display_float` in `www/wasm/src/host.rs`, so its own code can go. */
function swapFloatDisplay(module: binaryen.Module): void {
  const names = Array.from(
    { length: module.getNumFunctions() },
    (_, index) => binaryen.getFunctionInfo(module.getFunctionByIndex(index)).name,
  );
  const display = names.find((name) => /^<f64\W.*\bfmt::Display>::fmt$/.test(name));
  if (!display) throw new Error("the engine has no function named as f64's Display");
  const { i32 } = binaryen;
  const { value: replacement } = binaryen.getExportInfo(module.getExport("display_float"));
  const call = module.call(replacement, [module.local.get(0, i32), module.local.get(1, i32)], i32);
  module.removeExport("display_float");
  module.removeFunction(display);
  module.addFunction(display, binaryen.createType([i32, i32]), i32, [], call);
}

/** wasm-opt's `-Oz`, tuned for the size after gzip. The module says which features it may use. */
function shrink(module: binaryen.Module): Uint8Array {
  binaryen.setOptimizeLevel(2);
  binaryen.setShrinkLevel(2);
  binaryen.setZeroFilledMemory(true);
  // The lowest addresses are the far end of the stack, which only an overflow reaches.
  binaryen.setLowMemoryUnused(true);
  binaryen.setOneCallerInlineMaxSize(20);
  module.optimize();
  module.runPasses(["gufa", "flatten", "rereloop"]);
  module.optimize();
  module.optimize();
  module.runPasses(["reorder-functions-by-name", "strip-debug"]);
  const ordered = orderByLikeness(module);
  ordered.runPasses(["strip-debug", "strip-producers", "strip-target-features"]);
  if (!ordered.validate()) throw new Error("wasm-opt made an invalid module");
  return ordered.emitBinary();
}

/** Binaryen can sort functions only by name, so each is named by its place. */
function orderByLikeness(module: binaryen.Module): binaryen.Module {
  const bytes = module.emitBinary();
  const places = placesByLikeness(functionBodies(bytes));
  const names = places.map((place) => `f${String(place).padStart(6, "0")}`);
  const imported = module.getNumFunctions() - names.length;
  const named = binaryen.readBinary(withFunctionNames(bytes, imported, names));
  named.runPasses(["reorder-functions-by-name"]);
  return named;
}

/** The builder carries the files that it puts into an index, each in a section of its name. */
async function packBuilder(file: string, runtime: string): Promise<Uint8Array> {
  const module = binaryen.readBinary(await readFile(file));
  module.addCustomSection(RELEASE, new Uint8Array());
  for (const name of (await readdir(runtime)).filter((name) => /^stem/i.test(name)).sort()) {
    module.addCustomSection(name, await readFile(join(runtime, name)));
  }
  // Optimizing it takes minutes, and saves a twentieth.
  module.runPasses(["strip-debug", "strip-producers", "strip-target-features"]);
  return gzipSync(module.emitBinary(), { level: 9 });
}

const BUILDER = "wavetop-build.wasm";
const [modules, output] = process.argv.slice(2);
if (!modules || !output) throw new Error("usage: runtime.ts MODULES OUTPUT");

for (const name of (await readdir(modules)).filter((name) => name !== BUILDER)) {
  const linked = binaryen.readBinary(await readFile(join(modules, name)));
  if (name.startsWith("wavetop")) {
    swapFloatDisplay(linked);
    linked.addCustomSection(RELEASE, new Uint8Array());
    const module = shrink(linked);
    // Many hosts do not compress WebAssembly, and the first search waits for this file.
    const streams = toStreams(module, dataOffset(module));
    await writeFile(
      join(output, `${name}.bin`),
      await gzipAsync(streams, { numiterations: 40, blocksplittingmax: 0 }),
    );
  } else {
    await writeFile(join(output, name), shrink(linked));
  }
}

await writeFile(join(output, `${BUILDER}.bin`), await packBuilder(join(modules, BUILDER), output));
for (const [folder, name] of Object.entries({ client: "wavetop", build: "wavetop-build" })) {
  const worker = await bundle(`${folder}/worker.ts`, { format: "iife" });
  await writeFile(join(output, `${name}-worker.js`), worker);
}
await writeFile(join(output, "wavetop.js"), await bundle("client/index.ts", { format: "esm" }));
await bundlePages(output);
