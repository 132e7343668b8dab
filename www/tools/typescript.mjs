// Lets Node.js 20 run TypeScript: `node --import ./www/tools/typescript.mjs FILE.ts`.
// It only strips types, so a function still works when a test hands its source to a browser.

import { readFile } from "node:fs/promises";
import { register } from "node:module";
import { isMainThread } from "node:worker_threads";

if (isMainThread) {
  process.setSourceMapsEnabled(true);
  register(import.meta.url);
}

/** The module hook, which Node.js runs on a thread of its own. */
export async function load(url, context, next) {
  if (!url.startsWith("file:") || !url.endsWith(".ts")) return next(url, context);
  const { transform } = await import("esbuild");
  const options = { loader: "ts", target: "node20.10", sourcemap: "inline", sourcefile: url };
  const { code } = await transform(await readFile(new URL(url), "utf8"), options);
  return { format: "module", source: code, shortCircuit: true };
}
