import type { ScorerName } from "../client/index.ts";

/** The built-in scorers, with the names that people see. */
export const SCORERS: readonly (readonly [ScorerName, string])[] = [
  ["wavetop", "Wavetop"],
  ["bm25", "BM25"],
  ["bm25-lucene", "BM25 (Lucene)"],
  ["tfidf", "TF×IDF"],
  ["lmds", "Language model"],
  ["freq", "Frequency"],
];
