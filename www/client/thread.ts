// Runs the engine in a Web Worker, or on the calling thread where none can start.

import { type Bytes, unpack } from "./bytes.ts";
import { createEngine, type Message, type Reply } from "./engine.ts";
import { closed, WavetopError } from "./error.ts";
import { readRuntime, workerScript } from "./runtime.ts";
import { abortable } from "./tasks.ts";
import type { OpenOptions } from "./types.ts";

/** The file that holds the engine. */
export const ENGINE = "wavetop.wasm.gz";

interface Channel {
  send(message: Message): Promise<Reply>;
  close(): void;
}

function sameThread(): Channel {
  const answer = createEngine();
  let previous: Promise<Reply> = Promise.resolve("");
  return {
    send(message) {
      previous = previous.then(() => answer(message));
      return previous;
    },
    close() {},
  };
}

function startWorker(): Channel | undefined {
  let worker: Worker;
  try {
    const script = workerScript();
    const url =
      script instanceof URL
        ? script.href
        : URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    worker = new Worker(url);
    URL.revokeObjectURL(url);
  } catch {
    return undefined;
  }
  const waiting: ((reply: Reply) => void)[] = [];
  let ended: Reply | undefined;
  const close = () => {
    ended = { failure: "the worker has stopped" };
    worker.terminate();
    for (const resolve of waiting.splice(0)) resolve(ended);
  };
  worker.onmessage = ({ data }) => waiting.shift()?.(data);
  worker.onerror = (event) => {
    event.preventDefault();
    close();
  };
  const send = (message: Message) =>
    new Promise<Reply>((resolve) => {
      if (ended) return resolve(ended);
      waiting.push(resolve);
      worker.postMessage(message, message instanceof Uint8Array ? [message.buffer] : []);
    });
  return { send, close };
}

/** Compiles from bytes, so the host's media type does not matter. */
async function compile(file: string, bytes: Uint8Array): Promise<WebAssembly.Module> {
  try {
    return await WebAssembly.compile(await unpack(bytes as Bytes));
  } catch (error) {
    if (!globalThis.WebAssembly || !globalThis.DecompressionStream) {
      throw new WavetopError("unsupported", "Wavetop needs WebAssembly and DecompressionStream");
    }
    // Only a policy refuses the empty module.
    await WebAssembly.compile(Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0)).catch(() => {
      const remedy = "add 'wasm-unsafe-eval' to its script-src";
      throw new WavetopError("csp", `the Content-Security-Policy forbids WebAssembly: ${remedy}`);
    });
    throw new WavetopError("damaged", `${file} is damaged, or too new for this browser: ${error}`);
  }
}

/** The engine, wherever it runs. It starts to load at once. */
export class Thread {
  readonly #closing = new AbortController();
  readonly #supplied: OpenOptions["runtime"];
  readonly #module: Promise<WebAssembly.Module>;
  #channel: Channel | undefined;

  constructor({ worker = true, runtime }: OpenOptions) {
    this.#supplied = runtime;
    this.#module = this.#read(ENGINE).then((bytes) => compile(ENGINE, bytes));
    this.#module.catch(() => {}); // `reset` reports it, if the engine is needed at all.
    this.#channel = (worker && startWorker()) || sameThread();
  }

  /** Aborts when the thread is closed. */
  get signal(): AbortSignal {
    return this.#closing.signal;
  }

  /** Gives the engine a fresh, empty memory. */
  async reset(): Promise<void> {
    const module = await abortable(this.#module, this.signal);
    await this.send({ module }).catch(() => {
      this.signal.throwIfAborted();
      this.#channel?.close();
      this.#channel = sameThread();
      return this.send({ module });
    });
  }

  /** Adds a stemmer: the one that `read` gives, else the runtime's. */
  async addStemmer(language: string, read?: (file: string) => Promise<Bytes>): Promise<void> {
    const file = `stem-${language}.wasm`;
    const bytes = await (read && !this.#supplied ? read(file) : this.#read(file));
    await this.send({ module: await compile(file, bytes), language });
  }

  /** The engine's answer. After a rejection it needs a `reset`. */
  async send(message: Message): Promise<string> {
    const reply = await this.#channel?.send(message).catch((error) => ({ failure: error }));
    this.signal.throwIfAborted();
    if (typeof reply === "string") return reply;
    throw new WavetopError("limit", `the engine stopped, likely out of memory: ${reply?.failure}`);
  }

  close(): void {
    this.#closing.abort(closed());
    this.#channel?.close();
    this.#channel = undefined;
  }

  async #read(file: string): Promise<Uint8Array> {
    return this.#supplied ? this.#supplied(file) : readRuntime(file, this.signal);
  }
}
