// The Pagefind that this folder's package.json pins.

import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const manifest = `@pagefind/${process.platform}-${process.arch}/package.json`;

/** Its indexer, without the wrapper that would start Node.js first. */
export const pagefindBinary = join(
  dirname(createRequire(import.meta.url).resolve(manifest)),
  "bin/pagefind_extended",
);
