// The entry of playground.html: runs one query under two scorers whenever a setting changes.

import type { Results } from "../client/index.ts";
import { html, icon, setText } from "../ui/dom.ts";
import { readAddress, writeAddress } from "../ui/pages/address.ts";
import { hosted } from "../ui/pages/hosted.ts";
import { byId, type Collection, startShell } from "../ui/pages/shell.ts";
import { breakdown } from "./breakdown.ts";
import { Controls } from "./controls.ts";
import { parseItems } from "./parse.ts";
import { Rankings } from "./rankings.ts";
import { ScorerCard } from "./scorer-card.ts";
import { CHOICES, decode, encode, RANGES, SIDES, type Side, searchOptions } from "./state.ts";
import { Traversal } from "./traversal.ts";

const controls = new Controls(decode(readAddress()));
const cards = { a: new ScorerCard(controls, "a"), b: new ScorerCard(controls, "b") };
const rankings = new Rankings(select);
const traversal = new Traversal(controls);
const query = controls.text(
  "q",
  html("input", {
    type: "search",
    dir: "auto",
    placeholder: "Type a query",
    "aria-label": "Query",
  }),
);

let collection: Collection | undefined;
let results: Partial<Record<Side, Results>> = {};
let picked: string | undefined;
let request = new AbortController();

async function compare(): Promise<void> {
  if (!collection) return;
  const { index } = collection;
  const { state } = controls;
  request.abort();
  request = new AbortController();
  const { signal } = request;
  byId("outcome").ariaBusy = "true";
  const sides = state.q.trim() ? SIDES : [];
  const outcomes = await Promise.allSettled(
    sides.map((side) =>
      index.search(state.q, { ...searchOptions(state, side, index.stats), signal }),
    ),
  );
  if (signal.aborted) return;

  results = {};
  for (const [position, side] of SIDES.entries()) {
    const outcome = outcomes[position];
    if (outcome?.status === "fulfilled") results[side] = outcome.value;
    cards[side].showError(outcome?.status === "rejected" ? outcome.reason : undefined);
  }
  show(sides.length > 0);
  byId("outcome").ariaBusy = "false";
}

function show(asked: boolean): void {
  const hits = { a: results.a?.hits ?? [], b: results.b?.hits ?? [] };
  const parsed = results.a ?? results.b;
  const found = hits.a.length + hits.b.length > 0;
  const shared = hits.b.filter(({ id }) => hits.a.some((hit) => hit.id === id)).length;
  const verdict =
    results.a && results.b
      ? `The rankings share ${shared} of ${hits.b.length} hits.`
      : "A search failed.";
  byId("parse").replaceChildren(...(parsed ? parseItems(parsed) : []));
  setText(
    byId("verdict"),
    !asked
      ? "Type a query to rank it in two ways."
      : found || !parsed
        ? verdict
        : "No document matches.",
  );
  byId("outcome").classList.toggle("found", found);
  rankings.show(hits);
  traversal.show(results);
  select(picked);
}

/** Explains the document that the visitor picked, or the best one while that is not in sight. */
function select(id: string | undefined): void {
  picked = id;
  const hits = SIDES.flatMap((side) => results[side]?.hits ?? []);
  const hit = hits.find((candidate) => candidate.id === id) ?? hits[0];
  rankings.select(hit?.id);
  byId("breakdown").replaceChildren(...(hit ? breakdown(hit, results, collection?.site) : []));
}

byId("query").append(icon("search"), query);
byId("query-options").append(
  html("label", {}, "Match", controls.choice("mode", CHOICES.mode)),
  controls.slider("k", "Hits", RANGES.k),
  controls.toggle("prefix", "Last word as prefix"),
  controls.toggle("mwe", "Multi-word expressions"),
  controls.when((state) => state.mwe, controls.slider("threshold", "Threshold", RANGES.threshold)),
);
byId("scorers").append(cards.a.element, cards.b.element);
byId("rankings").append(rankings.element);
byId("traversal").append(traversal.element);

controls.watch((state) => {
  writeAddress(encode(state));
  void compare();
});
addEventListener("hashchange", () => controls.set(decode(readAddress())));
startShell(hosted, (opened) => {
  collection = opened;
  byId("scorers").classList.toggle("plain", opened.index.stats.settings.analyzer === "plain");
  if (!query.value) query.focus();
  void compare();
});
