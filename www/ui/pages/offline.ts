// The entry of the offline export. A `file:` page may fetch nothing, so the index and the engine stand in it as base64.

import { type OpenOptions, open } from "../../client/index.ts";
import { startSearchPage } from "./search-page.ts";

/** A file that the builder has put in the page, in pieces small enough to decode one at a time. */
function embedded(name: string): Blob {
  const pieces = [...document.scripts].filter((script) => script.dataset.file === name);
  if (!pieces.length) throw new Error(`This page does not carry ${name}.`);
  return new Blob(pieces.map((piece) => decode(piece.text)));
}

function decode(base64: string): Uint8Array<ArrayBuffer> {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

const options: OpenOptions = {
  worker: false,
  runtime: async (name) => new Uint8Array(await embedded(name).arrayBuffer()),
};

startSearchPage({
  own: async () => ({
    index: await open(embedded("index.wavetop"), options),
    site: undefined,
    local: true,
  }),
  file: (file) => open(file, options),
});
