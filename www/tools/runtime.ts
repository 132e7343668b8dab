// The last step of `cargo xtask wasm`: shrinks the linked modules and bundles the scripts.
//
//   npm run ts -- www/tools/runtime.ts MODULES OUTPUT

import { createHash } from "node:crypto";
import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipAsync } from "@gfx/zopfli";
import binaryen from "binaryen";
import { toStreams } from "../client/streams.ts";
import { bundlePages } from "../ui/bundle.ts";
import { bundle } from "./bundle.ts";

/** wasm-opt's `-Oz`, tuned for the size after gzip. The module says which features it may use. */
function shrink(bytes: Uint8Array): Uint8Array {
  const module = binaryen.readBinary(bytes);
  binaryen.setOptimizeLevel(2);
  binaryen.setShrinkLevel(2);
  binaryen.setZeroFilledMemory(true);
  binaryen.setOneCallerInlineMaxSize(20);
  module.optimize();
  // Copies of a generic function then stand together, where gzip finds what they share.
  module.runPasses(["reorder-functions-by-name"]);
  module.runPasses(["strip-debug", "strip-producers", "strip-target-features"]);
  if (!module.validate()) throw new Error("wasm-opt made an invalid module");
  const shrunk = module.emitBinary();
  module.dispose();
  return shrunk;
}

/** Where a module's data section starts. After 8 bytes, each section is an id and a LEB128 size. */
function dataOffset(module: Uint8Array): number {
  const DATA = 11;
  let at = 8;
  while (at < module.length && module[at] !== DATA) {
    let size = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      byte = module[++at] ?? 0;
      size |= (byte & 0x7f) << shift;
    }
    at += 1 + size;
  }
  return at;
}

const [modules, output] = process.argv.slice(2);
if (!modules || !output) throw new Error("usage: runtime.ts MODULES OUTPUT");

const hash = createHash("sha256");
for (const name of await readdir(modules)) {
  const module = shrink(await readFile(join(modules, name)));
  if (name === "wavetop.wasm") {
    // Many hosts do not compress WebAssembly, and the first search waits for this file.
    const streams = toStreams(module, dataOffset(module));
    await writeFile(join(output, `${name}.bin`), await gzipAsync(streams, { numiterations: 15 }));
    hash.update(streams);
  } else {
    await writeFile(join(output, name), module);
  }
}

const worker = await bundle("client/worker.ts", { format: "iife" });
const define = { RUNTIME_HASH: JSON.stringify(hash.update(worker).digest("hex").slice(0, 8)) };
const client = await bundle("client/index.ts", { format: "esm", define });
await writeFile(join(output, "wavetop-worker.js"), worker);
await writeFile(join(output, "wavetop.js"), client);
await bundlePages(output);
