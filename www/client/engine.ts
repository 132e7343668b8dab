// The WebAssembly engine and its stemmers. This runs in the worker, or in the page without one.

import { decode } from "./bytes.ts";
import type { ErrorReport } from "./error.ts";
import { createBindings, RELEASE } from "./generated/bindings.js";

type Bindings = ReturnType<typeof createBindings>;
type Operation =
  | "open"
  | "defaults"
  | "search"
  | "prepare"
  | "document"
  | "read"
  | "ask"
  | "load"
  | "check"
  | "trim";

/** A function of `www/wasm/src/engine.rs`, and its arguments. */
export type Request = { [Name in Operation]: [Name, ...Parameters<Bindings[Name]>] }[Operation];

/** What the engine is sent. */
export type Message =
  /** The chunks that the request uses are marked with `time`, so that the oldest can be evicted. */
  | { time: number; request: Request }
  /** Starts afresh with this module. */
  | { engine: WebAssembly.Module }
  | { stemmer: WebAssembly.Module; language: string };

/** A chunk's shard and number, or a stemmer's language. */
export type Need = [number, number] | string;

/** The reply to a message, which has one of these at most. */
export interface Answer<T = unknown> {
  value?: T;
  /** What must be loaded before the request is sent again. */
  needs?: Need[];
  error?: ErrorReport;
  /** The engine has broken down, and must start afresh. */
  failure?: ErrorReport;
}

/** Whether a module is the engine that this script's glue was generated for. */
export function isOwnEngine(module: WebAssembly.Module): boolean {
  return WebAssembly.Module.customSections(module, RELEASE).length > 0;
}

/** What a stemmer exports: see `www/stemmers`. One-file indexes hold these, so it never changes. */
type StemmerExports = Record<string, (length?: number) => number> & {
  memory: WebAssembly.Memory;
  input(length: number): number;
  output(): number;
};

async function startStemmer(module: WebAssembly.Module, language: string) {
  // A stemmer comes with an index, so it gets no imports: it can reach nothing but its word.
  const stemmer = (await WebAssembly.instantiate(module)).exports as StemmerExports;
  const view = (address: number, length = 0) =>
    new Uint8Array(stemmer.memory.buffer, address, length);
  return (word: string): string => {
    const bytes = new TextEncoder().encode(word);
    view(stemmer.input(bytes.length), bytes.length).set(bytes);
    const length = stemmer[language]?.();
    return decode(view(stemmer.output(), length));
  };
}

/** The engine gives a `Map` where a key may be `__proto__`. Callers get objects, as from JSON. */
function mapsToObjects(value: unknown): unknown {
  if (typeof value !== "object" || !value) return value;
  const object = value instanceof Map ? Object.fromEntries(value) : value;
  for (const key in object) object[key] = mapsToObjects(object[key]);
  return object;
}

/** A panic throws an `Error` with its message. A failed allocation traps, and has none. */
function describeFailure(error: unknown): ErrorReport {
  return error instanceof WebAssembly.RuntimeError || error instanceof RangeError
    ? { code: "limit", message: `the engine stopped, likely out of memory: ${error}` }
    : { code: "internal", message: `the engine failed: ${(error as Error).message}` };
}

/** Makes an engine, as the function that answers its messages. Answers keep their order. */
export function createEngine(): (message: Message) => Promise<Answer> {
  const stemmers = new Map<string, (word: string) => string>();
  let bindings: Bindings;
  let previous: Promise<Answer> = Promise.resolve({});

  const answer = async (message: Message): Promise<Answer> => {
    if ("request" in message) {
      const [operation, ...given] = message.request;
      bindings.setTime(message.time);
      return mapsToObjects(Reflect.apply(bindings[operation], undefined, given)) as Answer;
    }
    if ("stemmer" in message) {
      stemmers.set(message.language, await startStemmer(message.stemmer, message.language));
    } else {
      if (!isOwnEngine(message.engine)) throw new Error("it is of another release");
      stemmers.clear();
      bindings = createBindings();
      await bindings(message.engine);
      // A stemmer that is not here gives nothing, and the engine then lists it among its needs.
      bindings.connect((language: string, word: string) => stemmers.get(language)?.(word));
    }
    return {};
  };

  return (message) => {
    previous = previous
      .then(() => answer(message))
      .catch((error) => ({ failure: describeFailure(error) }));
    return previous;
  };
}
