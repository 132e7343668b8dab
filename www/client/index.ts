// Wavetop's JavaScript client: `open` an index, then `search` it.

import { hasCode, WavetopError } from "./error.ts";
import { openLocal } from "./local-index.ts";
import { latestClient } from "./renewal.ts";
import { openServer } from "./server-index.ts";
import { readSource } from "./source.ts";
import { Thread } from "./thread.ts";
import type { OpenIndex, OpenOptions, Source } from "./types.ts";

export { type ErrorCode, WavetopError } from "./error.ts";
/** @internal */
export { RELEASE } from "./generated/bindings.js";
export type * from "./types.ts";

const DEFAULT_CACHE_BYTES = 32 << 20;

/**
 * Opens an index: by default the one beside this script.
 *
 * ```js
 * const index = await open();
 * const { hits } = await index.search('"write ahead" log', { k: 10 });
 * ```
 */
export async function open(source?: Source, options: OpenOptions = {}): Promise<OpenIndex> {
  const { cacheBytes = DEFAULT_CACHE_BYTES } = options;
  if (!(cacheBytes >= 0)) throw new WavetopError("option", "cacheBytes must be at least 0");

  // Round trips cost most, so the engine and the worker load while the manifest does.
  const thread = new Thread(options);
  try {
    const found = await readSource(source);
    if ("server" in found) {
      thread.close();
      return openServer(found);
    }
    return await openLocal(found, thread, cacheBytes);
  } catch (error) {
    thread.close();
    // This script may have come from a cache, and be older than the index or the engine.
    const latest = hasCode(error, "version") && (await latestClient());
    if (latest) return latest.open(source, options);
    throw error;
  }
}
