// Every word that the component shows or speaks.

/** A text, or its forms by plural category, chosen by `{count}` in the page's language. */
export type Phrase = string | ({ other: string } & Partial<Record<Intl.LDMLPluralRule, string>>);

const ENGLISH = {
  search: "Search",
  placeholder: "Search",
  clear: "Clear the search",
  close: "Close",
  list: "Search results",
  loading: "Searching…",
  results: { one: "{count} result", other: "{count} results" },
  complete: { one: "{count} result with all words", other: "{count} results with all words" },
  partial: "No result has all words",
  missing: "Missing:",
  allLanguages: "All languages",
  firstResults: "The first {count} results",
  empty: "No results for “{query}”",
  emptyHint: "Check the spelling, or try other words.",
  corrected: "Showing “{to}” for “{from}”.",
  exact: "Search as typed",
  error: "The search failed",
  retry: "Try again",
  more: "Show more",
  moreValues: "{count} more",
  clearFilters: "Clear filters",
  sort: "Sort",
  relevance: "Relevance",
  ascending: "{field}, ascending",
  descending: "{field}, descending",
  scorer: "Scorer",
  keyMove: "to move",
  keyOpen: "to open",
  keyClose: "to close",
};

/** The replaceable strings. A name in braces stands for a value. */
export type Strings = Record<keyof typeof ENGLISH, Phrase>;

/** Strings in one language, with its numbers and plurals. */
export class Wording {
  readonly #strings: Partial<Strings>;
  readonly #language: string;

  constructor(strings: Partial<Strings>, language: string) {
    this.#strings = strings;
    try {
      this.#language = new Intl.Locale(language).baseName;
    } catch {
      // Pages do say lang="" or lang="en_US", and Intl refuses both.
      this.#language = "en";
    }
  }

  /** The string called `name`, filled with `values`. */
  say(
    name: keyof Strings,
    values: { count?: number } & Record<string, string | number> = {},
  ): string {
    const replaced = this.#strings[name];
    const phrase: Phrase = replaced ?? ENGLISH[name];
    const plurals = new Intl.PluralRules(replaced ? this.#language : "en");
    const text =
      typeof phrase === "string"
        ? phrase
        : (phrase[plurals.select(values.count ?? 0)] ?? phrase.other);
    return text.replace(/\{(\w+)\}/g, (slot, key: string) => {
      const value = values[key] ?? slot;
      return typeof value === "number" ? this.number(value) : value;
    });
  }

  /** A number with the language's digits and separators. */
  number(value: number): string {
    return value.toLocaleString(this.#language);
  }
}
