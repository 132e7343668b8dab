// A caller's arguments, made fit to be sent to the engine, which judges what they say.

import { WavetopError } from "./error.ts";

/** Deeper than any option, and a stop for cycles. */
const MOST_DEPTH = 8;
/** The engine counts in 32 bits. */
const MOST_COUNT = 2 ** 32 - 1;
const MOST_PATIENCE_MS = 60_000;

/** An argument that must be a string. */
export function checkedText(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw new WavetopError("option", `\`${name}\` must be a string`);
}

/** A search's `patience`, which is 0 if it is left out. */
export function checkedPatience(given: unknown): number {
  const value = given ?? 0;
  if (typeof value === "number" && value >= 0 && value <= MOST_PATIENCE_MS) return value;
  throw new WavetopError(
    "option",
    `\`patience\` must be from 0 to ${MOST_PATIENCE_MS} milliseconds`,
  );
}

/**
 * A copy of plain data, without the fields that are null or undefined. A request is sent again
 * after each download, and by then the caller may have changed the original.
 */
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
export function sendableOptions(options: Record<string, unknown>): object {
  const copy = plainData(options);
  for (const name of ["k", "offset"]) {
    if (Number.isInteger(copy[name])) copy[name] = Math.min(copy[name] as number, MOST_COUNT);
  }
  return copy;
}
