// A caller's arguments, made fit to be sent to the engine, which judges what they say.

import { WavetopError } from "./error.ts";

/** Deeper than any option, and a stop for cycles. */
const MOST_DEPTH = 8;
/** The engine counts in 32 bits. */
const MOST_COUNT = 2 ** 32 - 1;

/** An argument that must be a string. */
export function text(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw new WavetopError("option", `\`${name}\` must be a string`);
}

/** An option that is a time, or left out. */
export function milliseconds(name: string, value: unknown): number {
  if (value == null || (typeof value === "number" && value >= 0 && value <= 60_000))
    return value ?? 0;
  throw new WavetopError("option", `\`${name}\` must be from 0 to 60000 milliseconds`);
}

/** A copy of plain data. A field that is null or undefined counts as left out. */
export function plainData<T>(value: T, depth = 0): T {
  if (depth > MOST_DEPTH) throw new WavetopError("option", "the options are nested too deeply");
  const copy = (item: unknown) => plainData(item, depth + 1);
  if (value == null || /^(boolean|number|string)$/.test(typeof value)) return value;
  if (Array.isArray(value)) return value.map(copy) as T;
  if (Object.prototype.toString.call(value) !== "[object Object]") {
    throw new WavetopError("option", `options hold plain data, not ${String(value)}`);
  }
  const fields = Object.entries(value).filter(([, field]) => field != null);
  return Object.fromEntries(fields.map(([name, field]) => [name, copy(field)])) as T;
}

/** A search's options. A count too large for the engine saturates, and so meets the core's limit. */
export function searchOptions(options: Record<string, unknown>): object {
  const copy = plainData(options);
  for (const name of ["k", "offset"]) {
    if (Number.isInteger(copy[name])) copy[name] = Math.min(copy[name] as number, MOST_COUNT);
  }
  return copy;
}
