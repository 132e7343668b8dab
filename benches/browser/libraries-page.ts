// The in-memory search libraries and Wavetop, each set up to find any of a query's words.

import { create, insertMultiple, search } from "@orama/orama";
import { Index as FlexIndex } from "flexsearch";
import MiniSearch from "minisearch";
import type { Text } from "./inputs.ts";

/** Gives how many of the first ten hits there are. */
type Searcher = (query: string) => number | Promise<number>;

async function wavetop(worker: boolean): Promise<Searcher> {
  const script = "/wavetop/wavetop.js";
  const { open }: typeof import("../../www/client/index.ts") = await import(script);
  const index = await open(undefined, { worker });
  return async (query) => (await index.search(query, { excerpts: false })).hits.length;
}

/** Sets each engine up on the documents. */
export const ENGINES: Record<string, (documents: Text[]) => Promise<Searcher>> = {
  "Wavetop, in a worker": () => wavetop(true),
  "Wavetop, in the page": () => wavetop(false),
  async "Wavetop, built here"(documents) {
    const script = "/wavetop/wavetop-build.js";
    const { build }: typeof import("../../www/build/index.ts") = await import(script);
    const index = await build(documents.map(({ id, text }) => ({ id, text })));
    return async (query) => (await index.search(query, { excerpts: false })).hits.length;
  },
  async MiniSearch(documents) {
    const index = new MiniSearch({ fields: ["text"] });
    index.addAll(documents);
    return (query) => index.search(query).slice(0, 10).length;
  },
  async FlexSearch(documents) {
    const index = new FlexIndex();
    for (const { id, text } of documents) index.add(id, text);
    return (query) => index.search(query, { limit: 10, suggest: true }).length;
  },
  async Orama(documents) {
    const index = create({ schema: { text: "string" } });
    await insertMultiple(index, documents);
    return async (term) => (await search(index, { term, limit: 10 })).hits.length;
  },
};

/** The milliseconds to set up twice; then each query's time and hits, after a pass that warms up. */
export async function measure(name: string, documents: Text[], queries: string[]) {
  const setUps = [];
  let searcher: Searcher | undefined;
  for (const _ of ["first", "again"]) {
    const start = performance.now();
    searcher = await ENGINES[name]?.(documents);
    setUps.push(performance.now() - start);
  }
  if (!searcher) throw new Error(`no engine is called ${name}`);
  for (const query of queries) await searcher(query);
  const runs = [];
  for (const query of queries) {
    const start = performance.now();
    const hits = await searcher(query);
    runs.push({ hits, time: performance.now() - start });
  }
  return { setUps, runs };
}
