// Lazy loading. The engine answers a request, or lists the chunks and stemmers that it lacks;
// the loader fetches those in parallel and asks again.

import { plainData } from "./arguments.ts";
import { unpack } from "./bytes.ts";
import type { Answer, Need, Request } from "./engine.ts";
import { fromReport } from "./error.ts";
import { chunkName } from "./manifest.ts";
import type { Build } from "./source.ts";
import { abortable, inParallel, SharedTasks, sleep } from "./tasks.ts";
import type { Thread } from "./thread.ts";
import type { Index } from "./types.ts";
import { mostFilesAhead, pauseMs } from "./typing.ts";

/** The engine counts bytes in 32 bits. */
const MOST_CACHE_BYTES = 2 ** 31;

/** A search runs again after each round trip, and its `timeout` is for all of those runs together. */
function withTimeLeft(request: Request, spentMs: number): Request {
  if (request[0] !== "search" || !spentMs) return request;
  const [, query, options] = request;
  const { timeout } = options as { timeout?: number };
  if (!timeout) return request;
  return ["search", query, { ...options, timeout: Math.max(timeout - spentMs, 0) }];
}

/** Fetches what the engine lacks, and hands it over. */
type Load = (needs: Need[]) => Promise<void>;

/** What an index says of itself. */
export type Description = Pick<Index, "stats" | "defaults">;

/** One build of an index, in the engine's memory as far as it has been needed. */
export class Loader {
  readonly build: Build;
  /** False once the engine has broken down or been handed to another build. */
  usable = true;
  /** Whether it runs on the whole engine, and not on the small one. */
  readonly isWhole: boolean;
  readonly #thread: Thread;
  readonly #cacheBytes: number;
  readonly #loads = new SharedTasks();
  /** Counts requests. The engine marks each chunk with the time of its last use. */
  #time = 0;
  /** The time at which each unfinished request began, oldest first. */
  readonly #unfinished = new Set<number>();
  #mayBeOverfull = false;
  #lastTurn: Promise<unknown> = Promise.resolve();

  constructor(build: Build, thread: Thread, cacheBytes: number) {
    this.build = build;
    this.isWhole = thread.hasWhole;
    this.#thread = thread;
    this.#cacheBytes = cacheBytes;
  }

  /** Starts the engine afresh on this build's heads, which are the first chunk of each shard. */
  async open(reload: boolean): Promise<Description> {
    const { signal } = this.#thread;
    const readHead = async ({ id }: { id: string }, shard: number) => {
      return [id, (await this.#read(shard, 0, signal, reload)).sealed] as [string, Uint8Array];
    };
    const heads = Promise.all(this.build.manifest.shards.map(readHead));
    const reset = this.#thread.reset();
    // Both must end before a second try may begin. If both fail, the engine's error is reported.
    await Promise.allSettled([heads, reset]);
    await reset;
    const { value: stats } = await this.#send(["open", await heads]);
    const { value: defaults } = await this.#send(["defaults"]);
    // The engine writes an unset option as null, and the public types leave it out.
    return { stats, defaults: plainData(defaults) } as Description;
  }

  /**
   * Answers a request. With `reload`, whatever it lacks is fetched past all caches. A search puts
   * off its costly downloads for `patience` milliseconds, in case the next key aborts it.
   */
  async answer<T>(
    request: Request,
    signal: AbortSignal,
    reload: boolean,
    patience = 0,
  ): Promise<T> {
    const time = ++this.#time;
    const askedAt = performance.now();
    const load: Load = (needs) =>
      inParallel(needs, (need) =>
        this.#loads.join(`${need} ${reload}`, signal, (own) => this.#load(need, own, reload)),
      );
    let spentMs = 0;
    const ask = () =>
      this.#inTurn(signal, async () => {
        const start = performance.now();
        const answer = await this.#send<T>(withTimeLeft(request, spentMs));
        spentMs += performance.now() - start;
        return answer;
      });

    this.#unfinished.add(time);
    try {
      let answer = await ask();
      if (answer.needs && patience > 0 && request[0] === "search") {
        const [, query, options] = request;
        const lacking = await this.#loadWords(query, options, signal, load);
        await abortable(sleep(askedAt + pauseMs(patience, lacking) - performance.now()), signal);
        answer = await ask();
      }
      while (answer.needs) {
        await load(answer.needs);
        answer = await ask();
      }
      return answer.value as T;
    } finally {
      this.#unfinished.delete(time);
      this.#trim();
    }
  }

  /** A chunk as it is stored, once the engine has found it sound. */
  async checkedChunk(shard: number, number: number, signal: AbortSignal, reload: boolean) {
    const { stored, sealed, name } = await this.#read(shard, number, signal, reload);
    await this.#send(["check", sealed, ...name]);
    return stored;
  }

  close(): void {
    this.usable = false;
    this.#loads.close(new Superseded());
  }

  /**
   * The next key's search will want the same words, but seldom the same hits. Loads what ranking
   * needs while that is little, and says how many files it still lacks.
   */
  async #loadWords(query: string, options: object, signal: AbortSignal, load: Load) {
    const prepare = () => this.#send(["prepare", query, options]);
    for (;;) {
      const { needs = [] } = await this.#inTurn(signal, prepare);
      if (!needs.length || needs.length > mostFilesAhead(query)) return needs.length;
      await load(needs);
    }
  }

  /** Requests wait here and not in the worker, so that one that is given up meanwhile never runs. */
  #inTurn<T>(signal: AbortSignal, send: () => Promise<T>): Promise<T> {
    const turn = this.#lastTurn.then(() => {
      signal.throwIfAborted();
      return send();
    });
    this.#lastTurn = turn.catch(() => {});
    return turn;
  }

  /** A chunk is stored gzipped. Unpacked, it is still sealed by a checksum that covers its name. */
  async #read(shard: number, number: number, signal: AbortSignal, reload: boolean) {
    const stored = await this.build.chunk(shard, number, signal, reload);
    const sealed = await unpack(stored, this.build.manifest.shards[shard]?.largestChunk);
    return { stored, sealed, name: chunkName(this.build.manifest, shard, number) };
  }

  async #load(need: Need, signal: AbortSignal, reload: boolean): Promise<void> {
    if (typeof need === "string") {
      return this.#thread.addStemmer(need, await this.build.stemmer(need, signal));
    }
    const { sealed, name } = await this.#read(...need, signal, reload);
    await this.#send(["load", ...need, sealed, ...name]);
    this.#mayBeOverfull = true;
  }

  /** Evicts chunks down to the cache's size, but none that an unfinished request has used. */
  #trim(): void {
    if (!this.#mayBeOverfull) return;
    const [oldest = this.#time + 1] = this.#unfinished;
    this.#mayBeOverfull = this.#unfinished.size > 0;
    const bytes = Math.min(Math.floor(this.#cacheBytes), MOST_CACHE_BYTES);
    this.#send(["trim", bytes, oldest]).catch(() => {}); // The next request meets any failure.
  }

  async #send<T>(request: Request): Promise<Answer<T>> {
    if (!this.usable) throw new Superseded();
    const answer = await this.#thread.send({ time: this.#time, request }).catch((error) => {
      this.usable = false;
      throw error;
    });
    if (!answer.error) return answer as Answer<T>;
    // A chunk that is missing comes as `needs`, so here the small engine misses some of its code.
    const isMissing = (answer.error.code as string) === "missing";
    throw isMissing && !this.isWhole ? new EngineTooSmall() : fromReport(answer.error);
  }
}

/** Tells a request that it must begin again on the loader that took this one's place. */
export class Superseded extends Error {}

/** Tells a request that it needs what the small engine leaves out: see `src/whole.rs`. */
export class EngineTooSmall extends Error {}
