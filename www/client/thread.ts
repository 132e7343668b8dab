// Runs the engine in a Web Worker, or on the calling thread where none can start.

import { type Bytes, unpack } from "./bytes.ts";
import { type Answer, createEngine, isOwnEngine, type Message } from "./engine.ts";
import { closed, fromReport, hasCode, WavetopError } from "./error.ts";
import { compile, startWebWorker } from "./programs.ts";
import { type Module, readModule, workerScript } from "./runtime.ts";
import { fromStreams } from "./streams.ts";
import { abortable, SILENCE_MS } from "./tasks.ts";
import type { OpenOptions } from "./types.ts";

/** The way to an engine, on this thread or another. */
interface Channel {
  send(message: Message): Promise<Answer>;
  close(): void;
}

function sameThread(): Channel {
  return { send: createEngine(), close() {} };
}

function startWorker(): Channel | undefined {
  let worker: Worker;
  try {
    worker = startWebWorker(workerScript("wavetop"));
  } catch {
    return undefined;
  }
  // The worker answers in order, so messages need no numbers.
  const waiting: ((answer: Answer) => void)[] = [];
  let ended: Answer | undefined;
  let startTimer: ReturnType<typeof setTimeout> | undefined;
  const close = () => {
    ended = { failure: { code: "limit", message: "the worker has stopped, likely out of memory" } };
    clearTimeout(startTimer);
    worker.terminate();
    for (const resolve of waiting.splice(0)) resolve(ended);
  };
  worker.onmessage = ({ data }) => {
    clearTimeout(startTimer);
    waiting.shift()?.(data);
  };
  worker.onerror = (event) => {
    event.preventDefault();
    close();
  };
  const send = (message: Message) =>
    new Promise<Answer>((resolve) => {
      if (ended) return resolve(ended);
      // A worker whose script never arrives reports nothing, so its first answer is timed.
      startTimer ??= setTimeout(close, SILENCE_MS);
      waiting.push(resolve);
      worker.postMessage(message);
    });
  return { send, close };
}

/**
 * Compiles the `given` engine, or else the host's. A cache may hold a cut one, and a cache or a
 * caller one of another release. Then the host is asked past all caches.
 */
async function loadEngine(name: Module, signal: AbortSignal, given?: Blob) {
  const check = async (bytes: Bytes) => {
    const module = await compile("the engine", await unpack(bytes), fromStreams);
    if (isOwnEngine(module)) return module;
    throw new WavetopError("version", `${name}.wasm.bin is of another release than the script`);
  };
  const read = async (cache?: RequestCache) => check(await readModule(name, { signal, cache }));
  try {
    return await (given ? check(new Uint8Array(await given.arrayBuffer())) : read());
  } catch (error) {
    const isBadDownload = !given && hasCode(error, "damaged", "not-found");
    if (!isBadDownload && !hasCode(error, "version")) throw error;
    // If the host cannot help either, a caller needs to hear what is wrong with its own engine.
    return read("reload").catch((again) => Promise.reject(given ? error : again));
  }
}

/** The engine, wherever it runs. It starts to load at once. */
export class Thread {
  readonly #closing = new AbortController();
  #module: Promise<WebAssembly.Module>;
  #whole: Promise<void> | undefined;
  /** Whether the next `reset` starts the engine that `loadWhole` has loaded. */
  hasWhole = false;
  #channel: Channel | undefined;

  constructor({ worker = true, engine }: OpenOptions) {
    this.#module = loadEngine(engine ? "wavetop" : "wavetop-small", this.signal, engine);
    this.#module.catch(() => {}); // `reset` reports it, if the engine is needed at all.
    this.#channel = (worker && startWorker()) || sameThread();
  }

  /** Aborts when the thread is closed. */
  get signal(): AbortSignal {
    return this.#closing.signal;
  }

  /** Loads the engine that has formulas, explanations and the paper's layouts. */
  loadWhole(): Promise<void> {
    this.#whole ??= loadEngine("wavetop", this.signal).then(
      (module) => {
        this.#module = Promise.resolve(module);
        this.hasWhole = true;
      },
      (error) => {
        this.#whole = undefined;
        throw error;
      },
    );
    return this.#whole;
  }

  /** Gives the engine a fresh, empty memory. */
  async reset(): Promise<void> {
    if (!globalThis.WebAssembly || !globalThis.DecompressionStream) {
      throw new WavetopError("unsupported", "Wavetop needs WebAssembly and DecompressionStream");
    }
    const engine = await abortable(this.#module, this.signal);
    await this.send({ engine }).catch(() => {
      this.signal.throwIfAborted();
      // The worker has stopped, never started or is of another release, so the page takes over.
      this.#channel?.close();
      this.#channel = sameThread();
      return this.send({ engine });
    });
  }

  /** Adds a language's stemmer, from the module's bytes. */
  async addStemmer(language: string, bytes: Bytes): Promise<void> {
    await this.send({ stemmer: await compile(`the ${language} stemmer`, bytes), language });
  }

  /** The engine's answer. After a rejection it needs a `reset`. */
  async send(message: Message): Promise<Answer> {
    const answer = await this.#channel?.send(message);
    this.signal.throwIfAborted();
    if (answer?.failure) throw fromReport(answer.failure);
    return answer ?? {};
  }

  close(): void {
    this.#closing.abort(closed());
    this.#channel?.close();
    this.#channel = undefined;
  }
}
