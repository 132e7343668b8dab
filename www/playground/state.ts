// Every setting of the playground, as one flat record that maps onto the URL.

import type { Scorer, SearchOptions, Stats } from "../client/index.ts";
import { SCORERS } from "../ui/scorers.ts";

/** One of the two rankings. */
export type Side = "a" | "b";
export const SIDES: readonly Side[] = ["a", "b"];

/** The sliders, which also bound what a URL may say. */
export const RANGES = {
  k1: { min: 0, max: 3, step: 0.05 },
  b: { min: 0, max: 1, step: 0.01 },
  mu: { min: 10, max: 5000, step: 10 },
  title: { min: 0, max: 10, step: 0.1 },
  heading: { min: 0, max: 10, step: 0.1 },
  body: { min: 0, max: 10, step: 0.1 },
  threshold: { min: 0, max: 100, step: 1 },
  k: { min: 1, max: 30, step: 1 },
};

/** The choices, as `[value, label]`. */
export const CHOICES = {
  scorer: [...SCORERS, ["formula", "Your own formula"]],
  mode: [
    ["or", "Any element"],
    ["and", "All elements"],
  ],
  estimator: [
    ["size", "Range size"],
    ["length", "Range size and length"],
    ["repetitions", "Repetitions"],
    ["maximum", "Range maximum"],
  ],
} as const;

const SHARED = {
  q: "",
  mode: "or",
  k: 10,
  prefix: false,
  mwe: false,
  threshold: 10,
  estimator: "maximum",
  leaves: true,
};
const RANKER = {
  scorer: "bm25",
  k1: 1.2,
  b: 0.75,
  mu: 2500,
  formula: "sqrt(tf / len) * ln(1 + N / df)",
  document: "",
  title: 3,
  heading: 2,
  body: 1,
};

/** The settings that each side has for itself. */
export type Ranker = typeof RANKER;
/** All settings. A side's are named as in `a.k1`. */
export type State = typeof SHARED & { [Name in keyof Ranker as `${Side}.${Name}`]: Ranker[Name] };

const DEFAULTS = {
  ...SHARED,
  ...Object.fromEntries(
    SIDES.flatMap((side) =>
      Object.entries(RANKER).map(([name, value]) => [`${side}.${name}`, value]),
    ),
  ),
  "a.scorer": "bm25-lucene",
  "b.scorer": "tfidf",
} as State;

/** The state that an address describes. What it leaves out, or gets wrong, has its default. */
export function decode(address: URLSearchParams): State {
  const entries = Object.entries(DEFAULTS).map(([key, fallback]) => {
    const text = address.get(key);
    return [
      key,
      (text === null ? undefined : parse(key.replace(/^[ab]\./, ""), text, fallback)) ?? fallback,
    ];
  });
  return Object.fromEntries(entries) as State;
}

function parse(
  name: string,
  text: string,
  fallback: unknown,
): string | number | boolean | undefined {
  if (typeof fallback === "boolean") return text === "true";
  if (name in RANGES) {
    const { min, max } = RANGES[name as keyof typeof RANGES];
    const value = Number.parseFloat(text);
    return value >= min && value <= max ? (name === "k" ? Math.round(value) : value) : undefined;
  }
  if (name in CHOICES)
    return CHOICES[name as keyof typeof CHOICES].find(([value]) => value === text)?.[0];
  return text;
}

/** The address of a state: all that differs from the defaults. */
export function encode(state: State): URLSearchParams {
  const changed = Object.entries(state).filter(
    ([key, value]) => value !== DEFAULTS[key as keyof State],
  );
  return new URLSearchParams(changed.map(([key, value]) => [key, String(value)]));
}

/** One side's settings. */
export function ranker(state: State, side: Side): Ranker {
  return Object.fromEntries(
    Object.keys(RANKER).map((name) => [name, state[`${side}.${name as keyof Ranker}`]]),
  ) as Ranker;
}

/** The parameters that a scorer has. */
export function parameters(scorer: string): ("k1" | "b" | "mu")[] {
  return scorer.startsWith("bm25") ? ["k1", "b"] : scorer === "lmds" ? ["mu"] : [];
}

/** What the engine is asked for one side's ranking. */
export function searchOptions(state: State, side: Side, stats: Stats): SearchOptions {
  const settings = ranker(state, side);
  const { scorer: name, formula, document, title, heading, body } = settings;
  const scorer =
    name === "formula"
      ? { formula, ...(document.trim() && { document }) }
      : {
          name,
          ...Object.fromEntries(
            parameters(name).map((parameter) => [parameter, settings[parameter]]),
          ),
        };
  return {
    scorer: scorer as Scorer,
    k: state.k,
    mode: state.mode as SearchOptions["mode"],
    prefix: state.prefix,
    mwe: state.mwe,
    mweThreshold: state.threshold,
    estimator: state.estimator as SearchOptions["estimator"],
    leaves: state.leaves,
    explain: true,
    trace: true,
    ...(stats.settings.analyzer === "text" && { weights: { title, heading, body } }),
  };
}

/** A side's scorer written in the formula language. */
export function asFormula({ scorer, k1, b, mu, formula, document }: Ranker): {
  formula: string;
  document: string;
} {
  const saturation = `${Number((k1 + 1).toFixed(10))} * tf / (tf + ${k1} * (1 - ${b} + ${b} * len / avglen))`;
  const odds = "(N - df + 0.5) / (df + 0.5)";
  switch (scorer) {
    case "bm25":
      return { formula: `${saturation} * max(0.000001, ln(${odds}))`, document: "" };
    case "bm25-lucene":
      return { formula: `${saturation} * ln(1 + ${odds})`, document: "" };
    case "tfidf":
      return { formula: "(1 + ln(tf)) * ln(1 + N / df) / len", document: "" };
    case "lmds":
      return { formula: `ln(1 + tf / ${mu} * n / cf)`, document: `m * ln(${mu} / (len + ${mu}))` };
    case "freq":
      return { formula: "tf", document: "" };
    default:
      return { formula, document };
  }
}
