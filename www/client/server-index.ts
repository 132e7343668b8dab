// An index that `wavetop serve` searches for us.

import { plainData } from "./arguments.ts";
import { request } from "./download.ts";
import { closed, type ErrorReport, fromReport, hasCode, WavetopError } from "./error.ts";
import { parseJson } from "./manifest.ts";
import type { Server } from "./source.ts";
import { Calls } from "./tasks.ts";
import type { Index } from "./types.ts";

/** JSON would turn these into null, which means the default. */
function refuseNonFinite(name: string, value: unknown): unknown {
  if (typeof value !== "number" || Number.isFinite(value)) return value;
  throw new WavetopError("option", `${name} must be a finite number, not ${value}`);
}

/** The index behind a search server. */
export function openServer({ base, stats, defaults }: Server): Index {
  const calls = new Calls();

  const ask = <T>(path: string, callerSignal: AbortSignal | undefined, body?: string) =>
    calls.run(callerSignal, async (signal) => {
      const url = new URL(path, base);
      const post = body && {
        method: "POST",
        headers: { "content-type": "application/json" },
        body,
      };
      let answer: { error?: ErrorReport } | undefined;
      // What is not JSON comes from a proxy or a broken connection, and is worth another try.
      await request(url, { ...post, signal }, (status, bytes) => {
        answer = parseJson(bytes);
        if (answer?.error?.code) throw fromReport(answer.error);
        return status === 200 && answer !== undefined;
      });
      return answer as T;
    });

  return {
    stats,
    defaults: plainData(defaults),
    async search(query, options) {
      const { signal, patience: _, ...rest } = options ?? {};
      return ask("search", signal, JSON.stringify({ ...rest, query }, refuseNonFinite));
    },
    async document(id, options) {
      try {
        return await ask(`document?${new URLSearchParams({ id })}`, options?.signal);
      } catch (error) {
        if (hasCode(error, "not-found")) return null;
        throw error;
      }
    },
    async cacheAll() {
      throw new WavetopError("unsupported", "an index on a search server cannot be cached");
    },
    close: () => calls.close(closed()),
  };
}
