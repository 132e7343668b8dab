// Several indexes as one, such as a manual and a blog that are built apart.
//
// Each ranks by its own statistics, and their hits are merged by score.

import type { Index, Results, SearchOptions, Stats } from "../client/index.ts";
import { relocated } from "./links.ts";

interface Member {
  index: Index;
  /** Where the index is, which its hits' addresses start from. The element sees to the first's. */
  source?: URL;
}

function union(lists: string[][]): string[] {
  return [...new Set(lists.flat())].sort();
}

/** Sort values do not come with hits, so there is no common order but the score. */
function jointStats(first: Stats, all: Stats[]): Stats {
  return {
    ...first,
    documents: all.reduce((sum, { documents }) => sum + documents, 0),
    filters: union(all.map(({ filters }) => filters)),
    tags: union(all.map(({ tags }) => tags ?? [])),
    sorts: [],
  };
}

/** An index that lacks a chosen filter has no document that passes it. */
function canPass({ stats }: Index, { filters = {} }: SearchOptions): boolean {
  return Object.keys(filters).every((name) => stats.filters.includes(name));
}

function jointCounts(all: Results[]): Results["counts"] {
  const byFilter = new Map<string, Map<string, number>>();
  for (const [name, values] of all.flatMap(({ counts }) => Object.entries(counts ?? {}))) {
    const sums = byFilter.get(name) ?? new Map<string, number>();
    byFilter.set(name, sums);
    for (const [value, count] of Object.entries(values)) {
      sums.set(value, (sums.get(value) ?? 0) + count);
    }
  }
  return Object.fromEntries([...byFilter].map(([name, sums]) => [name, Object.fromEntries(sums)]));
}

async function search(members: Member[], query: string, options: SearchOptions): Promise<Results> {
  const { k = 10, offset = 0 } = options;
  const asked = members.filter(({ index }) => canPass(index, options));
  const ask = async ({ index, source }: Member, changes: SearchOptions = {}) => {
    const results = await index.search(query, { ...options, offset: 0, k: offset + k, ...changes });
    if (!source) return results;
    return { ...results, hits: results.hits.map((hit) => relocated(hit, query, source)) };
  };
  // The first member refuses a filter that none has, as a lone index would.
  const isKnown = (name: string) => members.some(({ index }) => index.stats.filters.includes(name));
  const isRefused = !Object.keys(options.filters ?? {}).every(isKnown);
  let all = await Promise.all((isRefused ? members.slice(0, 1) : asked).map((it) => ask(it)));
  // A word that one index has is no typo, though another lacks it.
  const isTypedRightly = ({ corrections, hits }: Results) =>
    !corrections.length && hits.some((hit) => !hit.missing);
  if (all.some(isTypedRightly) && all.some(({ corrections }) => corrections.length)) {
    all = await Promise.all(asked.map((member) => ask(member, { correct: false })));
  }
  const hits = all.flatMap((results) => results.hits).sort((a, b) => b.score - a.score);
  const sum = (name: "total" | "complete") => all.reduce((sum, it) => sum + (it[name] ?? 0), 0);
  return {
    elements: [],
    corrections: [],
    states: 0,
    ...all.find((results) => results.hits[0] === hits[0]),
    hits: hits.slice(offset, offset + k),
    more: hits.length > offset + k || all.some(({ more }) => more),
    ...(options.counts && {
      total: sum("total"),
      complete: sum("complete"),
      counts: jointCounts(all),
    }),
  };
}

/** Closing it closes its members. */
function joinIndexes(first: Index, others: Member[]): Index {
  const members = [{ index: first }, ...others];
  const indexes = members.map(({ index }) => index);
  let known: Stats[] = [];
  let joint = first.stats;
  return {
    // It is a new object only after a redeploy, which is how the box learns of one.
    get stats() {
      if (indexes.some(({ stats }, at) => stats !== known[at])) {
        known = indexes.map(({ stats }) => stats);
        joint = jointStats(first.stats, known);
      }
      return joint;
    },
    defaults: first.defaults,
    search: (query, options = {}) => search(members, query, options),
    document: (id, options) => first.document(id, options),
    async refresh() {
      await Promise.all(indexes.map((index) => index.refresh?.()));
    },
    async cacheAll(options) {
      for (const index of indexes) await index.cacheAll(options);
    },
    close() {
      for (const index of indexes) index.close();
    },
  };
}

/**
 * Opens all of the indexes, or none. A cached `wavetop-ui.js` of an earlier release may call this,
 * so its parameters stay as they are.
 */
export async function openAsOne(
  open: (source?: URL) => Promise<Index>,
  firstSource: URL | undefined,
  otherSources: URL[],
): Promise<Index> {
  const first = open(firstSource);
  const others = otherSources.map(async (source) => ({ index: await open(source), source }));
  try {
    return joinIndexes(...(await Promise.all([first, Promise.all(others)])));
  } catch (error) {
    first.then((index) => index.close()).catch(() => {});
    for (const other of others) other.then(({ index }) => index.close()).catch(() => {});
    throw error;
  }
}
