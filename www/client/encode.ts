// Requests as the engine reads them. `www/wasm/src/value.rs` describes the encoding.

import { type Bytes, concatenate } from "./bytes.ts";
import { WavetopError } from "./error.ts";

const [NULL, FALSE, TRUE, NUMBER, TEXT, BYTES, LIST, MAP] = [0, 1, 2, 3, 4, 5, 6, 7];
/** Deeper than any option, and a stop for cycles. */
const MOST_DEPTH = 8;

const utf8 = new TextEncoder();

/** Encodes a value. A field that is undefined is left out. */
export function encode(value: unknown): Bytes {
  const pieces: Uint8Array[] = [];
  append(value, pieces, 0);
  return concatenate(pieces);
}

function append(value: unknown, pieces: Uint8Array[], depth: number): void {
  const head = (tag: number, number: number) => {
    const piece = new Uint8Array(9);
    piece[0] = tag;
    new DataView(piece.buffer).setFloat64(1, number, true);
    pieces.push(piece);
  };
  if (depth > MOST_DEPTH) throw new WavetopError("option", "the options are nested too deeply");
  if (value === null || value === undefined) head(NULL, 0);
  else if (typeof value === "boolean") head(value ? TRUE : FALSE, 0);
  else if (typeof value === "number") head(NUMBER, value);
  else if (typeof value === "string" || value instanceof Uint8Array) {
    const bytes = typeof value === "string" ? utf8.encode(value) : value;
    head(bytes === value ? BYTES : TEXT, bytes.length);
    pieces.push(bytes);
  } else if (Array.isArray(value)) {
    head(LIST, value.length);
    for (const item of value) append(item, pieces, depth + 1);
  } else if (Object.prototype.toString.call(value) === "[object Object]") {
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    head(MAP, fields.length);
    for (const item of fields.flat()) append(item, pieces, depth + 1);
  } else {
    throw new WavetopError("option", `options hold plain data, not ${String(value)}`);
  }
}
