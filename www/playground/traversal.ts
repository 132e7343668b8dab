// The two trees, the settings that shape a search's way through them, and its replay.

import type { Results } from "../client/index.ts";
import { button, html } from "../ui/dom.ts";
import type { Controls } from "./controls.ts";
import { CHOICES, SIDES, type Side } from "./state.ts";
import { Tree } from "./tree.ts";

const REPLAY_MS = 4000;

/** The part of the page that shows how GREEDY found the hits. */
export class Traversal {
  readonly element: HTMLElement;
  readonly #trees = { a: new Tree("a"), b: new Tree("b") };
  readonly #step = html("input", { type: "range", min: 0, "aria-label": "Nodes shown" });
  #frame = 0;

  constructor(controls: Controls) {
    this.#step.addEventListener("input", () => this.#stopAt(this.#step.valueAsNumber));
    const key = (fate: string, meaning: string) =>
      html("li", {}, html("i", { class: `dot ${fate}` }), html("b", {}, fate), ` ${meaning}`);
    this.element = html(
      "div",
      {},
      html(
        "div",
        { class: "options" },
        html("label", {}, "Estimator", controls.choice("estimator", CHOICES.estimator)),
        controls.toggle("leaves", "Descend to single documents"),
        html(
          "div",
          { class: "row replay" },
          button({ class: "button" }, () => this.#play(), "Replay"),
          this.#step,
        ),
      ),
      html("div", { class: "pair" }, this.#trees.a.element, this.#trees.b.element),
      html(
        "ul",
        { class: "legend" },
        key("split", "into its two halves"),
        key("scored", "exactly"),
        key("pruned", "as its bound cannot reach the top k"),
      ),
    );
  }

  /** Draws both searches in full. */
  show(results: Partial<Record<Side, Results>>): void {
    for (const side of SIDES) this.#trees[side].show(results[side]);
    const steps = Math.max(this.#trees.a.steps, this.#trees.b.steps);
    this.#step.max = String(steps);
    this.#stopAt(steps);
  }

  #stopAt(steps: number): void {
    cancelAnimationFrame(this.#frame);
    this.#step.valueAsNumber = steps;
    for (const side of SIDES) this.#trees[side].replay(steps);
  }

  #play(start = performance.now()): void {
    const progress = Math.min(1, (performance.now() - start) / REPLAY_MS);
    this.#stopAt(Math.round(progress * Number(this.#step.max)));
    if (progress < 1) this.#frame = requestAnimationFrame(() => this.#play(start));
  }
}
