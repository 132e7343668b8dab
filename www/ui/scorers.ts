import type { ScorerName, Stats } from "../client/index.ts";

/** The built-in scorers, with the names that people see. */
export const SCORERS: readonly (readonly [ScorerName, string])[] = [
  ["bm25", "BM25"],
  ["bm25-lucene", "BM25 (Lucene)"],
  ["tfidf", "TF×IDF"],
  ["lmds", "Language model"],
  ["freq", "Frequency"],
];

/** The scorer that an index uses when a query names none. */
export function defaultScorer(stats: Stats): ScorerName {
  return stats.settings.analyzer === "plain" ? "bm25" : "bm25-lucene";
}
