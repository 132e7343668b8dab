// Runs the engine in a Web Worker, or on the calling thread where none can start.

import { type Bytes, unpack } from "./bytes.ts";
import { createEngine, type Message, type Reply } from "./engine.ts";
import { closed, WavetopError } from "./error.ts";
import { readEngine, workerScript } from "./runtime.ts";
import { fromStreams } from "./streams.ts";
import { abortable } from "./tasks.ts";
import type { OpenOptions } from "./types.ts";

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
async function compile(what: string, bytes: Bytes, restore = (bytes: Bytes) => bytes) {
  try {
    return await WebAssembly.compile(restore(bytes));
  } catch (error) {
    // Only a policy refuses the empty module.
    await WebAssembly.compile(Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0)).catch(() => {
      const remedy = "add 'wasm-unsafe-eval' to its script-src";
      throw new WavetopError("csp", `the Content-Security-Policy forbids WebAssembly: ${remedy}`);
    });
    throw new WavetopError("damaged", `${what} is damaged, or too new for this browser: ${error}`);
  }
}

/** The engine, wherever it runs. It starts to load at once. */
export class Thread {
  readonly #closing = new AbortController();
  readonly #module: Promise<WebAssembly.Module>;
  #channel: Channel | undefined;

  constructor({ worker = true, engine }: OpenOptions) {
    const read = async () =>
      engine ? new Uint8Array(await engine.arrayBuffer()) : readEngine(this.signal);
    this.#module = read().then(async (bytes) =>
      compile("the engine", await unpack(bytes), fromStreams),
    );
    this.#module.catch(() => {}); // `reset` reports it, if the engine is needed at all.
    this.#channel = (worker && startWorker()) || sameThread();
  }

  /** Aborts when the thread is closed. */
  get signal(): AbortSignal {
    return this.#closing.signal;
  }

  /** Gives the engine a fresh, empty memory. */
  async reset(): Promise<void> {
    if (!globalThis.WebAssembly || !globalThis.DecompressionStream) {
      throw new WavetopError("unsupported", "Wavetop needs WebAssembly and DecompressionStream");
    }
    const module = await abortable(this.#module, this.signal);
    await this.send({ module }).catch(() => {
      this.signal.throwIfAborted();
      this.#channel?.close();
      this.#channel = sameThread();
      return this.send({ module });
    });
  }

  /** Adds a language's stemmer, from the module's bytes. */
  async addStemmer(language: string, bytes: Bytes): Promise<void> {
    await this.send({ module: await compile(`the ${language} stemmer`, bytes), language });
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
}
