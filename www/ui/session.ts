// What the visitor has asked for and what came back. Knows nothing of the DOM.

import type { Hit, Index, Results, SearchOptions, Stats, WavetopError } from "../client/index.ts";

/** Counting visits every match, which only a collection of this size can afford on each keystroke. */
const COUNTED_DOCUMENTS = 2_000_000;

/** The engine's default. */
const PAGE_SIZE = 10;

/** A hit's sections cost two more files, so only the top of the list, which is read, has them. */
const HITS_WITH_SECTIONS = 2;

/** The least time between two requests that ask the host whether the index was deployed anew. */
const REFRESH_MS = 2000;

/** What a session needs from its owner. */
export interface Backend {
  /** The index, opened on first use. */
  index(): Promise<Index>;
  /** The site's own options, which the visitor's choices refine. */
  options(): SearchOptions;
  /** The page's language, if it is one of several that have these tags. */
  language(tags: string[]): string | undefined;
  /** Called after every change of the session's state. */
  changed(): void;
}

/** A query with its hits so far, and the last page of its results. */
export interface Answer {
  query: string;
  hits: Hit[];
  results: Results;
  /** Whether only the page's own language was searched. */
  isInOwnLanguage: boolean;
}

/** What a visitor has asked for, as plain data. */
export interface Question {
  query: string;
  filters: [string, string[]][];
  sort: SearchOptions["sort"];
  allLanguages: boolean;
  verbatim: string | undefined;
  /** How many hits were in sight. */
  shown: number;
}

/** One visitor's search: the latest request always wins. */
export class Session {
  query = "";
  /** An input method is still composing the end of the query. */
  composing = false;
  /** The query for which the visitor has declined corrections. */
  verbatim: string | undefined;
  sort: SearchOptions["sort"];
  allLanguages = false;
  readonly filters = new Map<string, Set<string>>();

  stats: Stats | undefined;
  defaults: Index["defaults"];
  answer: Answer | undefined;
  error: Error | undefined;
  busy = false;

  readonly #backend: Backend;
  #request = new AbortController();
  /** A question that was taken up again, until its list is as long as it was. */
  #resumed: Question | undefined;
  /** When the host was last asked for a newer build, or will be next. */
  #refreshAt = 0;

  constructor(backend: Backend) {
    this.#backend = backend;
  }

  /** Setting it does not search. */
  get question(): Question {
    const filters = [...this.filters].map(([name, values]): [string, string[]] => [
      name,
      [...values],
    ]);
    const { query, sort, allLanguages, verbatim } = this;
    return { query, filters, sort, allLanguages, verbatim, shown: this.answer?.hits.length ?? 0 };
  }
  set question(question: Question) {
    this.#resumed = question;
    this.query = question.query;
    this.sort = question.sort;
    this.allLanguages = question.allLanguages;
    this.verbatim = question.verbatim;
    for (const [name, values] of question.filters) this.filters.set(name, new Set(values));
  }

  /** Searches from the first hit, cancelling whatever is under way. */
  search(patience = 0): void {
    void this.#loadPage([], patience);
  }

  /** Appends the next page, if there is one. */
  more(): void {
    if (!this.busy && this.answer?.results.more) void this.#loadPage(this.answer.hits);
  }

  /** Selects a filter's value, or drops it if it is selected. */
  toggle(name: string, value: string): void {
    const values = this.filters.get(name) ?? new Set();
    if (!values.delete(value)) values.add(value);
    if (values.size) this.filters.set(name, values);
    else this.filters.delete(name);
    this.search();
  }

  /** The page's language, if the index has others too and the site has not chosen among them. */
  ownLanguage({ tags = [] }: Stats): string | undefined {
    return "language" in this.#backend.options() ? undefined : this.#backend.language(tags);
  }

  /** Drops the search under way and the last answer. */
  cancel(): void {
    this.#request.abort();
    this.busy = false;
    this.answer = this.error = undefined;
  }

  /** Searches for the hits that follow `earlier`, and makes the outcome the session's state. */
  async #loadPage(earlier: Hit[], patience = 0): Promise<void> {
    const { query } = this;
    if (!query.trim()) {
      this.cancel();
      this.#backend.changed();
      return;
    }
    this.#request.abort();
    this.#request = new AbortController();
    const { signal } = this.#request;
    this.busy = true;
    this.error = undefined;
    this.#backend.changed();
    let index: Index | undefined;
    let statsWhenAsked: Stats | undefined;
    try {
      index = await this.#backend.index();
      signal.throwIfAborted();
      statsWhenAsked = index.stats;
      this.#dropUnknownChoices(index.stats);
      this.#refreshSoon(index);
      const options = { ...this.#options(index.stats, earlier.length), patience, signal };
      const keepsToLanguage = earlier.length ? this.answer?.isInOwnLanguage : !this.allLanguages;
      let language = keepsToLanguage ? this.ownLanguage(index.stats) : undefined;
      let results = await index.search(query, language ? { ...options, language } : options);
      // A hit in another language is better than none.
      if (language && !results.hits.length) {
        language = undefined;
        results = await index.search(query, options);
      }
      signal.throwIfAborted();
      this.#resumed = undefined;
      // An index keeps its `stats` object until it moves on to another build.
      const redeployed = this.stats !== index.stats;
      this.stats = index.stats;
      this.defaults = index.defaults;
      // A further page of a new build does not continue the old build's list.
      if (redeployed && earlier.length) return this.#searchAgain();
      // Half-composed text seldom matches, and saying so on every key would only flicker.
      if (results.hits.length || !this.composing)
        this.answer = {
          query,
          hits: [...earlier, ...results.hits],
          results,
          isInOwnLanguage: !!language,
        };
    } catch (error) {
      // A new build may refuse a filter of the old one before we have heard of the redeploy.
      const isRefused = (error as WavetopError | undefined)?.code === "option";
      if (isRefused) await index?.refresh?.().catch(() => {});
      if (signal.aborted) return;
      if (isRefused && statsWhenAsked !== index?.stats) return this.#searchAgain();
      this.error = error instanceof Error ? error : new Error(String(error));
      if (!earlier.length) this.answer = undefined;
    }
    this.busy = false;
    this.#backend.changed();
  }

  /** Searches a new build for as many hits as the old one showed. */
  #searchAgain(): void {
    if (this.answer?.query === this.query) this.#resumed = this.question;
    this.search();
  }

  /** What is in memory answers without the host, and so would never learn of a redeploy. */
  #refreshSoon(index: Index): void {
    const now = performance.now();
    if (this.#refreshAt > now) return;
    // The first search has only just read the manifest, which counts as asking.
    const lastAskedAt = this.#refreshAt || now;
    this.#refreshAt = Math.max(now, lastAskedAt + REFRESH_MS);
    setTimeout(async () => {
      const { stats } = index;
      // Without a network, the hits at hand are the best that there are.
      await index.refresh?.().catch(() => {});
      if (index.stats !== stats && (this.answer || this.busy)) this.#searchAgain();
    }, this.#refreshAt - now);
  }

  /** A choice may be older than the index, and name a field that is gone. */
  #dropUnknownChoices({ filters, sorts }: Stats): void {
    for (const name of this.filters.keys()) if (!filters.includes(name)) this.filters.delete(name);
    if (this.sort && !sorts.includes(this.sort.field)) this.sort = undefined;
  }

  /** The site's options override the box's defaults, and the visitor's choices are added to both. */
  #options(stats: Stats, offset: number): SearchOptions {
    const site = this.#backend.options();
    const chosen = Object.fromEntries(this.question.filters);
    const shown = this.#resumed?.query === this.query && this.#resumed.shown;
    return {
      prefix: !/\s$/.test(this.query),
      counts: stats.filters.length > 0 || stats.documents <= COUNTED_DOCUMENTS,
      sections: offset ? 0 : HITS_WITH_SECTIONS,
      ...site,
      offset,
      ...(shown && { k: Math.max(shown, site.k ?? PAGE_SIZE) }),
      filters: { ...chosen, ...site.filters },
      ...(this.sort && { sort: this.sort }),
      ...(this.verbatim === this.query && { correct: false }),
    };
  }
}
