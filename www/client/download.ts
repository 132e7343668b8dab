// Whole files from hosts that we do not control. Nothing is taken from their headers: some
// decompress our files on the way, and some answer for a missing file with the home page.

import { type Bytes, collect, decode } from "./bytes.ts";
import { isSilence, silence, WavetopError } from "./error.ts";
import { onAbort, SILENCE_MS, sleep } from "./tasks.ts";

const RETRY_DELAYS_MS = [200, 800];

/** So much of a file's start tells whether it is a page. */
const SNIFFED_BYTES = 64;

/**
 * Each request under way listens here for bytes from its origin. On a slow network a request may
 * wait long behind the others, and has not failed while those get on.
 */
const listeners = new Set<(origin: string) => void>();

/** Node.js's built-in modules, reached in a way that bundlers leave alone. */
export const builtin: NodeJS.Process["getBuiltinModule"] = globalThis.process?.getBuiltinModule;

/** Fetches once, and gives up when the origin has sent nothing for `silenceMs`. */
async function attempt(url: URL, init: RequestInit, silenceMs: number) {
  const controller = new AbortController();
  const abort = () => controller.abort();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const listener = (origin: string) => {
    if (origin !== url.origin) return;
    clearTimeout(timer);
    timer = setTimeout(abort, silenceMs);
  };
  const heard = () => {
    for (const each of listeners) each(url.origin);
  };
  init.signal?.throwIfAborted();
  const unwatch = init.signal && onAbort(init.signal, abort);
  listeners.add(listener);
  listener(url.origin);
  try {
    const { status, body } = await fetch(url, { ...init, signal: controller.signal });
    return { status, bytes: body ? await collect(body, heard) : new Uint8Array() };
  } catch (error) {
    throw controller.signal.aborted ? silence(url, silenceMs) : error;
  } finally {
    listeners.delete(listener);
    clearTimeout(timer);
    unwatch?.();
  }
}

/** Makes a request, and again after a broken connection or a status that `passes` rejects. */
export async function request(
  url: URL,
  init: RequestInit,
  passes: (status: number, body: Bytes) => boolean,
  silenceMs = SILENCE_MS,
): Promise<Bytes> {
  for (let tries = 0; ; tries++) {
    const answer = await attempt(url, init, silenceMs).catch((error: Error) => error);
    init.signal?.throwIfAborted();
    if (isSilence(answer)) throw answer;
    const failed = answer instanceof Error;
    if (!failed && passes(answer.status, answer.bytes)) return answer.bytes;
    const delay = RETRY_DELAYS_MS[tries];
    if (!delay) {
      const foreign = globalThis.location && url.origin !== location.origin;
      const hint = foreign ? "; a host on another origin must allow CORS" : "";
      const cause = failed ? answer.message + hint : `status ${answer.status}`;
      throw new WavetopError("network", `cannot fetch ${url}: ${cause}`);
    }
    await sleep(delay);
    // The bad answer may have come from a cache, or have gone into one.
    if (init.cache === "force-cache") init.cache = "reload";
  }
}

/** A file from a host or, in Node.js, from the disk. */
export async function download(url: URL, init: RequestInit = {}): Promise<Bytes> {
  const missing = (why: string) => new WavetopError("not-found", `cannot find ${url}: ${why}`);
  if (builtin && url.protocol === "file:") {
    const file = builtin("fs/promises").readFile(url) as Promise<Bytes>;
    return file.catch(({ code, message }: NodeJS.ErrnoException) => {
      throw code === "ENOENT" ? missing("no such file") : new WavetopError("io", message);
    });
  }
  return request(url, init, (status, body) => {
    // A server's error, a timeout and "too many requests" may be over by the next try.
    if (status >= 500 || status === 408 || status === 429) return false;
    if (status !== 200) throw missing(`status ${status}`);
    const start = decode(body.subarray(0, SNIFFED_BYTES));
    const isPage = /^\s*<(!doctype|!--|html|head|body|meta)/i.test(start);
    if (isPage && !url.pathname.endsWith(".html")) throw missing("the host sent an HTML page");
    return true;
  });
}
