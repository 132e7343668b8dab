// Waiting for work, sharing it and giving it up.

import { isSilence } from "./error.ts";

/** How long a host may stay silent before a visitor is told so. */
export const SILENCE_MS = 10_000;

/** Browsers fail requests when thousands wait at once. */
const MOST_AT_ONCE = 32;

/** How long abandoned work goes on, since the next keystroke's search often wants it too. */
const GRACE_MS = 300;

const watchers = new WeakMap<AbortSignal, Set<() => void>>();

/**
 * Calls `watcher` when `signal` aborts, until the returned function is called. All watchers share
 * one listener, since Node.js warns of a leak from the eleventh on.
 */
export function onAbort(signal: AbortSignal, watcher: () => void): () => void {
  const all = watchers.get(signal) ?? new Set();
  if (!watchers.has(signal)) {
    watchers.set(signal, all);
    signal.addEventListener("abort", () => {
      for (const each of all) each();
    });
  }
  all.add(watcher);
  return () => all.delete(watcher);
}

/** Settles as `work` does, or rejects as soon as `signal` aborts. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    work.then(resolve, reject).finally(onAbort(signal, abort));
  });
}

/** Resolves after so many milliseconds. */
export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Runs `task` on all items, many at a time. The first failure ends it. */
export async function inParallel<T>(items: T[], task: (item: T) => Promise<unknown>) {
  let next = 0;
  const lane = async () => {
    while (next < items.length) await task(items[next++] as T);
  };
  try {
    await Promise.all(items.slice(0, MOST_AT_ONCE).map(lane));
  } finally {
    // After a failure, this keeps the other lanes from taking further items.
    next = items.length;
  }
}

/** Calls that each end with their caller's signal, and all together with `close`. */
export class Calls {
  readonly #running = new Set<AbortController>();
  #reason: Error | undefined;

  async run<T>(signal: AbortSignal | undefined, call: (signal: AbortSignal) => Promise<T>) {
    if (this.#reason) throw this.#reason;
    signal?.throwIfAborted();
    const own = new AbortController();
    this.#running.add(own);
    try {
      return await abortable(abortable(call(own.signal), own.signal), signal);
    } catch (error) {
      // The call sees only its own signal. Whatever has ended it, its other downloads end too.
      own.abort(error);
      throw error;
    } finally {
      this.#running.delete(own);
    }
  }

  close(reason: Error): void {
    this.#reason = reason;
    for (const call of this.#running) call.abort(reason);
  }
}

interface SharedTask {
  done: Promise<unknown>;
  controller: AbortController;
  waiting: number;
}

/** Tasks that run once however many callers wait for them, and stop when none does. */
export class SharedTasks {
  readonly #tasks = new Map<string, SharedTask>();
  #isClosed = false;

  /**
   * Waits for the task of this key. One that was under way already may fail for a cause that is
   * over by now, as a download on its last try does. The caller then gets a fresh one.
   */
  async join(key: string, signal: AbortSignal, start: (signal: AbortSignal) => Promise<unknown>) {
    const isUnderWay = this.#tasks.has(key);
    const wait = () => {
      signal.throwIfAborted();
      return this.#wait(this.#tasks.get(key) ?? this.#start(key, start), signal);
    };
    await wait().catch((error) => {
      // A silent host was silent until just now, so a fresh task would only wait as long again.
      if (!isUnderWay || this.#isClosed || isSilence(error)) throw error;
      return wait();
    });
  }

  close(reason: Error): void {
    this.#isClosed = true;
    for (const task of this.#tasks.values()) task.controller.abort(reason);
  }

  async #wait(task: SharedTask, signal: AbortSignal): Promise<void> {
    task.waiting++;
    try {
      await abortable(task.done, signal);
    } finally {
      if (--task.waiting === 0 && signal.aborted) {
        setTimeout(() => task.waiting || task.controller.abort(), GRACE_MS);
      }
    }
  }

  #start(key: string, start: (signal: AbortSignal) => Promise<unknown>): SharedTask {
    const controller = new AbortController();
    const done = abortable(start(controller.signal), controller.signal);
    const task = { done: done.finally(() => this.#tasks.delete(key)), controller, waiting: 0 };
    this.#tasks.set(key, task);
    return task;
  }
}
