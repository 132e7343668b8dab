// Copies of a hosted index in Cache Storage, for use without a network.

import type { Bytes } from "./bytes.ts";
import { download } from "./download.ts";
import { hasCode, WavetopError } from "./error.ts";
import { inParallel } from "./tasks.ts";
import type { CacheOptions } from "./types.ts";

function cacheName(base: URL): string {
  return `wavetop ${base}`;
}

/** Whether the index in this folder has been stored, in whole or in part. */
export async function isStored(base: URL): Promise<boolean> {
  try {
    return await caches.has(cacheName(base));
  } catch {
    return false; // Node.js, insecure pages and sandboxed frames have no Cache Storage.
  }
}

/** The stored copy of a file, if there is one. */
export async function storedCopy(url: URL): Promise<Bytes | undefined> {
  try {
    const response = await caches.match(url);
    return response && new Uint8Array(await response.arrayBuffer());
  } catch {
    return undefined;
  }
}

/** A file that may change: from the network while there is one, else the stored copy. */
export async function downloadOrRecall(url: URL, init: RequestInit): Promise<Bytes> {
  const known = globalThis.navigator?.onLine === false && (await storedCopy(url));
  if (known) return known;
  return download(url, init).catch(async (error) => {
    const copy = hasCode(error, "network") && (await storedCopy(url));
    if (!copy) throw error;
    return copy;
  });
}

/** A file to store. */
export interface Entry {
  url: URL;
  /** Its checked contents. */
  read(): Promise<Bytes>;
}

/** A service worker can hand these to a page only with the right type. */
const MEDIA_TYPES: Record<string, string> = {
  css: "text/css",
  html: "text/html",
  js: "text/javascript",
  svg: "image/svg+xml",
};

/**
 * Stores an index. The manifest comes last and an earlier build's files go after that, so an
 * interruption leaves the earlier copy whole.
 */
export async function store(base: URL, files: Entry[], manifest: Entry, options: CacheOptions) {
  if (!globalThis.caches) {
    throw new WavetopError("unsupported", "cacheAll needs Cache Storage: use HTTPS or localhost");
  }
  const failed = (error: Error): never => {
    throw new WavetopError("io", `cannot store the index: ${error.message}`);
  };
  const cache = await caches.open(cacheName(base)).catch(failed);
  const kept = new Set<string>();
  let done = 0;
  const put = async ({ url, read }: Entry) => {
    options.signal?.throwIfAborted();
    const type = MEDIA_TYPES[url.pathname.split(".").pop() ?? ""] ?? "application/octet-stream";
    const response = new Response(await read(), { headers: { "content-type": type } });
    await cache.put(url, response).catch(failed);
    kept.add(url.href);
    options.onProgress?.({ done: ++done, total: files.length + 1 });
  };
  await inParallel(files, put);
  await put(manifest);
  for (const key of await cache.keys()) if (!kept.has(key.url)) await cache.delete(key);
}
