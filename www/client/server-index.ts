// An index that `wavetop serve` searches for us.

import { plainData } from "./arguments.ts";
import { request } from "./download.ts";
import { closed, type ErrorReport, fromReport, hasCode, WavetopError } from "./error.ts";
import { parseJson } from "./manifest.ts";
import { phraseQuestions } from "./phrases.ts";
import { readFolder, type Server } from "./source.ts";
import { Calls, SILENCE_MS } from "./tasks.ts";
import type { OpenIndex, Reading, StoredDocument } from "./types.ts";

/** A server may be set up for long searches, which a program can wait for and a typist cannot. */
const LONG_SEARCH_MS = 30_000;

/** JSON would turn these into null, which means the default. */
function refuseNonFinite(name: string, value: unknown): unknown {
  if (typeof value !== "number" || Number.isFinite(value)) return value;
  throw new WavetopError("option", `${name} must be a finite number, not ${value}`);
}

function nullIfAbsent(error: unknown): null {
  if (hasCode(error, "not-found")) return null;
  throw error;
}

/** The index behind a search server. */
export function openServer(server: Server): OpenIndex {
  const { base } = server;
  let defaults = plainData(server.defaults);
  const calls = new Calls();

  /** Posts `fields` as JSON, or without them gets the path. */
  const ask = <T>(
    path: string,
    callerSignal: AbortSignal | undefined,
    fields?: object,
    silenceMs = SILENCE_MS,
  ) => {
    const post = fields && {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(fields, refuseNonFinite),
    };
    return calls.run(callerSignal, async (signal) => {
      let answer: { error?: ErrorReport } | undefined;
      // What is not JSON comes from a proxy or a broken connection, and is worth another try.
      const passes = (status: number, bytes: Uint8Array) => {
        answer = parseJson(bytes);
        if (answer?.error?.code) throw fromReport(answer.error);
        return status === 200 && answer !== undefined;
      };
      await request(new URL(path, base), { ...post, signal }, passes, silenceMs);
      return answer as T;
    });
  };

  return {
    get stats() {
      return server.stats;
    },
    get defaults() {
      return defaults;
    },
    async search(query, options) {
      const { signal, patience, ...rest } = options ?? {};
      const silenceMs = patience === undefined ? LONG_SEARCH_MS : SILENCE_MS;
      return ask("search", signal, { ...rest, query }, silenceMs);
    },
    document: (id, options) =>
      ask<StoredDocument>(`document?${new URLSearchParams({ id })}`, options?.signal).catch(
        nullIfAbsent,
      ),
    read: async (id, query, { signal, patience, ...rest } = {}) =>
      ask<Reading>("document", signal, { ...rest, id, query }).catch(nullIfAbsent),
    ...phraseQuestions((name, query, rest, signal) =>
      ask(name, signal, { ...rest, query }, LONG_SEARCH_MS),
    ),
    refresh: () =>
      calls.run(undefined, async (signal) => {
        const latest = await readFolder(base, signal);
        if (!("server" in latest) || JSON.stringify(latest) === JSON.stringify(server)) return;
        server = latest;
        defaults = plainData(latest.defaults);
      }),
    async cacheAll() {
      throw new WavetopError("unsupported", "an index on a search server cannot be cached");
    },
    close: () => calls.close(closed()),
  };
}
