// The public types. Options and results are the same on the command line and over HTTP.

/**
 * Where an index is: the address of its folder, of a one-file index or of a search server, or
 * the one-file index itself. In Node.js a string without a scheme is a path.
 */
export type Source = string | URL | Blob | ArrayBuffer | Uint8Array;

/** How to open an index. */
export interface OpenOptions {
  /** Whether to search in a Web Worker where one can start. Default: true. */
  worker?: boolean;
  /** How many bytes of the index stay in memory between searches. Default: 32 MiB. */
  cacheBytes?: number;
  /** The contents of `wavetop.wasm.bin`, for a page that cannot fetch it. */
  engine?: Blob;
}

/** An open index. */
export interface Index {
  /** What the index holds. */
  readonly stats: Stats;
  /** The best hits for a query. */
  search(query: string, options?: SearchOptions): Promise<Results>;
  /** The document with this id, or null. */
  document(id: string, options?: Cancellable): Promise<StoredDocument | null>;
  /** Keeps the whole index in the browser's Cache Storage, for use without a network. */
  cacheAll(options?: CacheOptions): Promise<void>;
  /** Ends the worker and all downloads, and frees the memory. */
  close(): void;
}

/** Options of a call that can be given up. */
export interface Cancellable {
  /** Aborting it rejects the call with the signal's reason, as `fetch` does. */
  signal?: AbortSignal;
}

/** Options of {@link Index.cacheAll}. */
export interface CacheOptions extends Cancellable {
  /** Called after each file. */
  onProgress?: (progress: { done: number; total: number }) => void;
}

/** The built-in ranking functions. */
export type ScorerName = "bm25" | "bm25-lucene" | "tfidf" | "lmds" | "freq";

/** A ranking function: a built-in one or a formula, with its parameters. */
export interface Scorer {
  name?: ScorerName;
  /** How slowly BM25 saturates: at least 0. */
  k1?: number;
  /** How much length counts in BM25: 0 to 1. */
  b?: number;
  /** The Dirichlet prior of `lmds`: above 0. */
  mu?: number;
  /** What one query element adds to a document's score. */
  formula?: string;
  /** What is added once to each document's score. */
  document?: string;
}

/** What to search for, beside the query. */
export interface SearchOptions extends Cancellable {
  /** How many hits to return. Default: 10. */
  k?: number;
  /** How many hits to skip, for paging. */
  offset?: number;
  /** Whether a hit needs any element or all of them. Default: "or". */
  mode?: "or" | "and";
  scorer?: ScorerName | Scorer;
  /** Treats the last word as the start of a word, for searching while typing. */
  prefix?: boolean;
  /** Parses the query into multi-word expressions. */
  mwe?: boolean;
  /** How strongly words must be associated to form an expression. */
  mweThreshold?: number;
  /** Replaces a word that the index lacks by a close one. Default: true. */
  correct?: boolean;
  /** How much an occurrence counts in each field. */
  weights?: { title?: number; heading?: number; body?: number };
  /** Keeps the documents that have, for each name, any of its values. */
  filters?: Record<string, string[]>;
  /** Also counts all matches, in total and for each filter value. */
  counts?: boolean;
  /** Orders by a sort field instead of by score. */
  sort?: { field: string; descending?: boolean };
  /** False skips fetching text. Default: true. */
  excerpts?: boolean;
  /** Breaks each score down by element. */
  explain?: boolean;
  /** Lists the tree nodes that the search visited. */
  trace?: boolean;
  /** Both give the same hits. Default: "greedy". */
  algorithm?: "greedy" | "exhaustive";
  /** How a node's term frequencies are bounded. Default: "maximum". */
  estimator?: "size" | "length" | "repetitions" | "maximum";
  /** Descends to single documents instead of scoring small nodes in one pass. */
  leaves?: boolean;
}

/** The answer to a search. */
export interface Results {
  hits: Hit[];
  /** Whether there are hits after these. */
  more: boolean;
  /** The query as it was understood. */
  elements: ElementInfo[];
  corrections: { from: string; to: string }[];
  /** How many tree nodes the search took from its queue. */
  states: number;
  /** With `counts`: how many documents match. */
  total?: number;
  /** With `counts`: matches by filter name and value. */
  counts?: Record<string, Record<string, number>>;
  /** With `trace`: nodes in the order in which their fate was decided. */
  trace?: TraceNode[];
}

/** One matching document. All strings but `excerpt` are plain text. */
export interface Hit {
  id: string;
  score: number;
  /** As indexed; empty for a document without a page. */
  url: string;
  title: string;
  /** HTML: escaped text, with `<mark>` alone. */
  excerpt: string;
  /** In tokens. */
  length: number;
  meta: Record<string, string>;
  /** The heading above the excerpt. */
  section?: { title: string; url: string };
  /** With `explain`: `element` is a position in {@link Results.elements}. */
  explanation?: { parts: { element: number; tf: number; score: number }[]; document: number };
}

/** A word, phrase or other unit of a query. */
export interface ElementInfo {
  text: string;
  kind: "word" | "phrase" | "expression" | "prefix" | "title";
  occur: "optional" | "required" | "excluded";
  weight: number;
  /** How many documents hold it. */
  df: number;
  /** How often it occurs in all. */
  cf: number;
}

/** A node of a shard's document tree: the documents numbered `first` up to `end`. */
export interface TraceNode {
  shard: number;
  /** 0 at the root. */
  level: number;
  first: number;
  end: number;
  /** No document in the node scores higher. */
  bound: number;
  fate: "split" | "scored" | "pruned";
}

/** A document as the index keeps it. */
export interface StoredDocument {
  id: string;
  url: string;
  title: string;
  text: string;
  meta: Record<string, string>;
}

/** What an index holds and how it was built. */
export interface Stats {
  format: number;
  settings: {
    analyzer: "text" | "plain";
    layout: "full" | "d" | "dr" | "d1r1";
    maxPhrase: number | null;
    language: string;
    target: "native" | "web";
  };
  documents: number;
  tokens: number;
  terms: number;
  shards: number;
  languages: string[];
  /** The names that `filters` accepts. */
  filters: string[];
  /** The fields that `sort` accepts. */
  sorts: string[];
  components: { name: string; bytes: number }[];
}
