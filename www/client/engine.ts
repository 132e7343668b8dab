// The WebAssembly engine and its stemmers. This runs in the worker, or in the page without one.

import { decode } from "./bytes.ts";

/** What the engine is sent. */
export type Message =
  /** An encoded request; the reply is its JSON answer. */
  | Uint8Array
  /** Starts afresh with this module, or adds it as a language's stemmer; the reply is empty. */
  | { module: WebAssembly.Module; language?: string };

/** An answer in JSON, or why the engine broke down. */
export type Reply = string | { failure: string };

/** What both kinds of module export: see `www/wasm/src/abi.rs` and `www/stemmers`. */
interface Exports {
  memory: WebAssembly.Memory;
  /** Makes room for the next call's input, and gives its address. */
  input(length: number): number;
  /** Consumes the input, and gives the output's length. A stemmer names it after its language. */
  call(): number;
  /** The address of the last call's output. */
  output(): number;
}

function view({ memory }: Exports, address: number, length: number): Uint8Array {
  return new Uint8Array(memory.buffer, address >>> 0, length >>> 0);
}

function call(module: Exports, input: Uint8Array): Uint8Array {
  view(module, module.input(input.length), input.length).set(input);
  const length = module.call();
  return view(module, module.output(), length);
}

/** Makes an engine, as the function that answers its messages. */
export function createEngine(): (message: Message) => Promise<Reply> {
  const stemmers = new Map<string, Exports>();
  let engine: Exports;

  const host = {
    write_number(value: number, output: number): number {
      const text = Object.is(value, -0) ? "-0" : Number.isFinite(value) ? `${value}` : "null";
      const room = view(engine, output, text.length);
      for (let at = 0; at < text.length; at++) room[at] = text.charCodeAt(at);
      return text.length;
    },
    stem(name: number, nameLength: number, word: number, length: number, room: number): number {
      const stemmer = stemmers.get(decode(view(engine, name, nameLength)));
      if (!stemmer) return -1;
      const stem = call(stemmer, view(engine, word, length));
      view(engine, word, room).set(stem);
      return stem.length;
    },
  };

  return async (message) => {
    try {
      if (message instanceof Uint8Array) return decode(call(engine, message));
      const { module, language } = message;
      // A stemmer comes with an index, so it gets no imports: it can reach nothing but its word.
      const { exports } = await WebAssembly.instantiate(module, language ? {} : { host });
      if (language) {
        stemmers.set(language, { ...exports, call: exports[language] } as Exports);
      } else {
        engine = exports as unknown as Exports;
        stemmers.clear();
      }
      return "";
    } catch (error) {
      return { failure: String(error) };
    }
  };
}
