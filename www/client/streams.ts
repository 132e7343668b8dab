// The engine is shipped with its code dealt into streams: opcodes, locals, constants and so on.
// gzip codes each of those far better than their mixture, which saves a tenth of the download.
//
//   | where each stream starts: u32 | the streams | the rest of the module, from its data on |
//
// The first release reads this layout, so it never changes. Any bytes survive the round trip.
// Knowing WebAssembly only makes them compress well.

import type { Bytes } from "./bytes.ts";

const OPCODES = 0;
const LOCALS = 1;
const CONSTANTS = 2;
const OFFSETS = 3;
const CALLEES = 4;
const LABELS = 5;
const REST = 6;
const HEADER_BYTES = 4 * (REST + 1);

/** The stream for each LEB128 number that follows an opcode. */
const OPERANDS = Array.from({ length: 256 }, (_, opcode) => {
  if (opcode === 0x0c || opcode === 0x0d) return [LABELS]; // br, br_if
  if (opcode === 0x10) return [CALLEES]; // call
  if (opcode >= 0x20 && opcode <= 0x22) return [LOCALS]; // local.get, .set and .tee
  if (opcode >= 0x28 && opcode <= 0x3e) return [OPCODES, OFFSETS]; // loads and stores
  if (opcode === 0x41 || opcode === 0x42) return [CONSTANTS]; // i32.const, i64.const
  return opcode === 0xfd ? [OPCODES] : []; // the prefix of SIMD instructions
});

/** Goes through code in order. `move` deals with the next byte, of that stream, and gives it. */
function walk(length: number, move: (stream: number, at: number) => number): void {
  for (let at = 0; at < length; ) {
    for (const stream of OPERANDS[move(OPCODES, at++)] ?? []) {
      // Every byte of a LEB128 number but its last has the top bit set.
      while (at < length && move(stream, at++) >= 0x80);
    }
  }
}

/** Deals the first `length` bytes of a module into streams. */
export function toStreams(module: Uint8Array, length: number): Uint8Array {
  const streams = Array.from({ length: REST }, (): number[] => []);
  walk(length, (stream, at) => {
    const byte = module[at] ?? 0;
    streams[stream]?.push(byte);
    return byte;
  });
  const packed = new Uint8Array(HEADER_BYTES + module.length);
  let start = HEADER_BYTES;
  for (const [stream, bytes] of [...streams, module.subarray(length)].entries()) {
    new DataView(packed.buffer).setUint32(4 * stream, start, true);
    packed.set(bytes, start);
    start += bytes.length;
  }
  return packed;
}

/** Code without its operands. */
export function opcodes(code: Uint8Array): Uint8Array {
  const streams = toStreams(code, code.length);
  return streams.subarray(HEADER_BYTES, new DataView(streams.buffer).getUint32(4 * LOCALS, true));
}

/** The module that {@link toStreams} was given. */
export function fromStreams(packed: Bytes): Bytes {
  const header = new DataView(packed.buffer, packed.byteOffset);
  const next = Array.from({ length: REST + 1 }, (_, stream) => header.getUint32(4 * stream, true));
  const module = new Uint8Array(packed.subarray(HEADER_BYTES));
  walk(Math.min(next[REST] ?? 0, packed.length) - HEADER_BYTES, (stream, at) => {
    const byte = packed[(next[stream] as number)++] ?? 0;
    module[at] = byte;
    return byte;
  });
  return module;
}
