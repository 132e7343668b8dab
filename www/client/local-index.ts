// An index that is searched here, by the WebAssembly engine.

import { checkedPatience, checkedText, sendableOptions } from "./arguments.ts";
import { download } from "./download.ts";
import type { Request } from "./engine.ts";
import { closed, hasCode } from "./error.ts";
import { type Description, EngineTooSmall, Loader, Superseded } from "./loader.ts";
import { type Entry, store } from "./offline.ts";
import { phraseQuestions } from "./phrases.ts";
import { runtimeUrls } from "./runtime.ts";
import { type Build, chunkUrl, MANIFEST, readFolder, type Server } from "./source.ts";
import { abortable, Calls } from "./tasks.ts";
import type { Thread } from "./thread.ts";
import type { CacheOptions, OpenIndex } from "./types.ts";

/** Work on one build. With `reload`, it must fetch past all caches. */
type Job<T> = (loader: Loader, signal: AbortSignal, reload: boolean) => Promise<T>;

/** Opens a build, and follows its folder to later ones. */
export async function openLocal(
  build: Build,
  thread: Thread,
  cacheBytes: number,
): Promise<OpenIndex> {
  const calls = new Calls();
  let current: Loader | undefined;
  let opening: Promise<Loader> | undefined;
  let description: Description;

  /** The loader of `build`. Once that is closed or broken, the next call opens another. */
  const usableLoader = (reload: boolean): Loader | Promise<Loader> => {
    if (current?.usable) return current;
    opening ??= (async () => {
      const next = new Loader(build, thread, cacheBytes);
      description = await next.open(reload);
      current = next;
      return next;
    })().finally(() => {
      opening = undefined;
    });
    return opening;
  };

  const isAnother = (found: Build | Server): found is Build =>
    "manifest" in found && found.manifest.checksum !== build.manifest.checksum;

  /** Moves on to the build that the folder holds now, if that is another. */
  const followRedeploy = async (signal: AbortSignal) => {
    const { base } = build;
    const latest = base && (await readFolder(base, signal, true).catch(() => undefined));
    await opening?.catch(() => {});
    if (!latest || !isAnother(latest)) return;
    build = latest;
    current?.close();
  };

  /** Moves on from the small engine, which goes on answering others until the whole one is here. */
  const useWholeEngine = async (signal: AbortSignal) => {
    await abortable(thread.loadWhole(), signal);
    await opening?.catch(() => {});
    if (!current?.isWhole) current?.close();
  };

  /**
   * Runs a job on one build and one engine from start to end, so it begins again if either
   * changes. A missing or damaged file may come from a redeploy or from a poisoned cache, so the
   * job gets a second try past both.
   */
  const run = <T>(callerSignal: AbortSignal | undefined, job: Job<T>) =>
    calls.run(callerSignal, async (signal) => {
      let reload = false;
      for (;;) {
        let used: Loader | undefined;
        try {
          used = await usableLoader(reload);
          return await job(used, signal, reload);
        } catch (error) {
          signal.throwIfAborted();
          if (error instanceof Superseded || (used && used.build !== build)) continue;
          if (error instanceof EngineTooSmall) {
            await useWholeEngine(signal);
            continue;
          }
          if (reload || !hasCode(error, "not-found", "damaged")) throw error;
          await followRedeploy(signal);
          reload = true;
        }
      }
    });

  const ask = <T>(request: Request, signal: AbortSignal | undefined, patience = 0) =>
    run(signal, (loader, own, reload) => loader.answer<T>(request, own, reload, patience));

  /** Every job opens the build first, so an empty one does only that. */
  const openBuild = (signal?: AbortSignal) => run(signal, async () => {});

  await openBuild();
  return {
    get stats() {
      return description.stats;
    },
    get defaults() {
      return description.defaults;
    },
    async search(query, options) {
      const { signal, patience, ...rest } = options ?? {};
      const wait = checkedPatience(patience);
      return ask(
        ["search", checkedText("query", query), sendableOptions(rest)],
        signal,
        // A one-file index is here already, so waiting would save no download.
        build.base ? wait : 0,
      );
    },
    document: async (id, options) => ask(["document", checkedText("id", id)], options?.signal),
    read: async (id, query, { signal, patience, ...rest } = {}) =>
      ask(
        ["read", checkedText("id", id), checkedText("query", query), sendableOptions(rest)],
        signal,
      ),
    ...phraseQuestions((name, text, rest, signal) => ask(["ask", name, text, rest], signal)),
    refresh: () =>
      calls.run(undefined, async (signal) => {
        // Asking so costs a 304 at most. A CDN's answer may be the older build, so a change is
        // checked once more, past all caches.
        if (!build.base || !isAnother(await readFolder(build.base, signal))) return;
        await followRedeploy(signal);
        await openBuild(signal);
      }),
    cacheAll: (options) =>
      run(options?.signal, async (loader, signal, reload) => {
        // The stored runtime comes from the folder as it is now, so the index must too.
        await followRedeploy(signal);
        if (!loader.usable) throw new Superseded();
        await storeBuild(loader, reload, { ...options, signal });
      }),
    close() {
      calls.close(closed());
      current?.close();
      thread.close();
    },
  };
}

/** Puts a hosted build and the runtime into Cache Storage. A one-file index is here already. */
async function storeBuild(
  loader: Loader,
  reload: boolean,
  options: CacheOptions & { signal: AbortSignal },
): Promise<void> {
  const { base, manifest } = loader.build;
  if (!base?.protocol.startsWith("http")) return;
  const { signal } = options;
  const chunks = manifest.shards.flatMap((shard, position) =>
    Array.from({ length: shard.chunks }, (_, number) => ({
      url: chunkUrl(base, manifest, position, number),
      read: () => loader.checkedChunk(position, number, signal, reload),
    })),
  );
  const runtime = [
    ...Object.keys(manifest.files ?? {})
      .filter((file) => !file.startsWith("wavetop-build"))
      .map((file) => new URL(file, base)),
    ...runtimeUrls(),
  ].map((url): Entry => ({ url, read: () => download(url, { cache: "no-cache", signal }) }));
  const read = async () => new TextEncoder().encode(JSON.stringify(manifest));
  await store(base, [...runtime, ...chunks], { url: new URL(MANIFEST, base), read }, options);
}
