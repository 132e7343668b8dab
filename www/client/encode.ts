// Requests as the engine reads them. `www/wasm/src/value.rs` describes the encoding.

import { type Bytes, concatenate } from "./bytes.ts";
import { WavetopError } from "./error.ts";

const [NULL, FALSE, TRUE, NUMBER, TEXT, BYTES, LIST, MAP] = [0, 1, 2, 3, 4, 5, 6, 7];
/** Deeper than any option, and a stop for cycles. */
const MOST_DEPTH = 8;

const utf8 = new TextEncoder();
const number = new DataView(new ArrayBuffer(8));

/** Encodes a value. A field that is undefined is left out. */
export function encode(root: unknown): Bytes {
  let bytes = new Uint8Array(512);
  let end = 0;

  const reserve = (room: number) => {
    if (end + room > bytes.length) bytes = concatenate([bytes, new Uint8Array(end + room)]);
  };
  const head = (tag: number, value = 0) => {
    reserve(9);
    bytes[end++] = tag;
    number.setFloat64(0, value, true);
    for (let at = 0; at < 8; at++) bytes[end++] = number.getUint8(at);
  };
  const append = (value: unknown, depth: number): void => {
    if (depth > MOST_DEPTH) throw new WavetopError("option", "the options are nested too deeply");
    if (value === null || value === undefined) head(NULL);
    else if (typeof value === "boolean") head(value ? TRUE : FALSE);
    else if (typeof value === "number") head(NUMBER, value);
    else if (typeof value === "string") {
      reserve(9 + 3 * value.length);
      const { written } = utf8.encodeInto(value, bytes.subarray(end + 9));
      head(TEXT, written);
      end += written;
    } else if (value instanceof Uint8Array) {
      head(BYTES, value.length);
      reserve(value.length);
      bytes.set(value, end);
      end += value.length;
    } else if (Array.isArray(value)) {
      head(LIST, value.length);
      for (const item of value) append(item, depth + 1);
    } else if (Object.prototype.toString.call(value) === "[object Object]") {
      const fields = Object.entries(value).filter(([, field]) => field !== undefined);
      head(MAP, fields.length);
      for (const field of fields) for (const item of field) append(item, depth + 1);
    } else {
      throw new WavetopError("option", `options hold plain data, not ${String(value)}`);
    }
  };

  append(root, 0);
  return bytes.subarray(0, end);
}
