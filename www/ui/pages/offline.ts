// The entry of the offline export. A `file:` page may fetch nothing, so the index and the engine stand in it as base64.

import { fromBase64 } from "../../client/bytes.ts";
import { type OpenOptions, open } from "../../client/index.ts";
import { startSearchPage } from "./search-page.ts";

/** A file that the builder has put in the page, in pieces small enough to decode one at a time. */
function embedded(name: string): Blob {
  const pieces = [...document.scripts].filter((script) => script.dataset.file === name);
  if (!pieces.length) throw new Error(`This page does not carry ${name}.`);
  return new Blob(pieces.map((piece) => fromBase64(piece.text)));
}

const options: OpenOptions = { worker: false, engine: embedded("wavetop.wasm.bin") };

startSearchPage({
  own: async () => ({
    index: await open(embedded("index.wavetop"), options),
    site: undefined,
    local: true,
  }),
  file: (file) => open(file, options),
});
