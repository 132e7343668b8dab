// As much of WebAssembly's binary format as packing the engine takes.

const [CUSTOM, CODE, DATA] = [0, 10, 11];

/** The LEB128 number at an offset, and the offset after it. */
function readNumber(bytes: Uint8Array, at: number): [number, number] {
  const byte = bytes[at] ?? 0;
  if (byte < 0x80) return [byte, at + 1];
  const [higher, end] = readNumber(bytes, at + 1);
  return [(higher << 7) | (byte & 0x7f), end];
}

function number(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...number(value >> 7)];
}

function sized(bytes: Iterable<number>): number[] {
  const all = [...bytes];
  return number(all.length).concat(all);
}

/** Where a section starts. After 8 bytes, each is an id and a size. */
function sectionOffset(module: Uint8Array, id: number): number {
  let at = 8;
  while (at < module.length && module[at] !== id) {
    const [size, start] = readNumber(module, at + 1);
    at = start + size;
  }
  return at;
}

/** Where a module's data section starts. */
export function dataOffset(module: Uint8Array): number {
  return sectionOffset(module, DATA);
}

/** The code of each function that is not imported. */
export function functionBodies(module: Uint8Array): Uint8Array[] {
  const [, contents] = readNumber(module, sectionOffset(module, CODE) + 1);
  let [count, end] = readNumber(module, contents);
  return Array.from({ length: count }, () => {
    const [size, start] = readNumber(module, end);
    end = start + size;
    return module.subarray(start, end);
  });
}

/** A module that had no names, with these for its functions from the index `first` on. */
export function withFunctionNames(module: Uint8Array, first: number, names: string[]): Uint8Array {
  const FUNCTION_NAMES = 1;
  const entries = names.flatMap((name, at) => [...number(first + at), ...sized(Buffer.from(name))]);
  const list = sized(number(names.length).concat(entries));
  const section = sized([...sized(Buffer.from("name")), FUNCTION_NAMES, ...list]);
  return Buffer.concat([module, Buffer.from([CUSTOM, ...section])]);
}
