// One side's scorer: its picker, parameters, field weights and formula.

import { WavetopError } from "../client/index.ts";
import { button, html } from "../ui/dom.ts";
import { messageOf } from "../ui/pages/shell.ts";
import type { Controls } from "./controls.ts";
import { badge } from "./format.ts";
import { asFormula, CHOICES, parameters, RANGES, ranker, type Side, type State } from "./state.ts";

/** The controls of one side, and the place where its errors are told. */
export class ScorerCard {
  readonly element: HTMLElement;
  readonly #error = html("div", { role: "alert" });

  constructor(controls: Controls, side: Side) {
    const name = side.toUpperCase();
    const isFormula = (state: State) => state[`${side}.scorer`] === "formula";
    const picker = controls.choice(`${side}.scorer`, CHOICES.scorer);
    picker.ariaLabel = `Scorer ${name}`;

    const formula = controls.text(`${side}.formula`, html("textarea", { rows: 2 }));
    const perDocument = controls.text(
      `${side}.document`,
      html("input", { type: "text", placeholder: "0" }),
    );
    const editor = html(
      "div",
      { class: "editor" },
      html("label", {}, "Each element adds", formula),
      html("label", {}, "Each document adds", perDocument),
      html(
        "p",
        {},
        "Variables: ",
        html("code", {}, "tf len avglen df cf N n"),
        ", and ",
        html("code", {}, "m"),
        " for a document",
      ),
    );
    const edit = () => {
      const written = asFormula(ranker(controls.state, side));
      controls.set({
        [`${side}.scorer`]: "formula",
        [`${side}.formula`]: written.formula,
        [`${side}.document`]: written.document,
      });
      formula.focus();
    };
    const preview = html("code", { class: "preview" });
    controls.watch((state) => {
      const written = asFormula(ranker(state, side));
      preview.textContent = `Σ ${written.formula}${written.document && ` + ${written.document}`}`;
    });

    const sliders = (["k1", "b", "mu"] as const).map((parameter) =>
      controls.when(
        (state) => parameters(state[`${side}.scorer`]).includes(parameter),
        controls.slider(`${side}.${parameter}`, parameter, RANGES[parameter]),
      ),
    );
    const weights = (["title", "heading", "body"] as const).map((field) =>
      controls.slider(`${side}.${field}`, field, RANGES[field]),
    );
    const builtIn = (element: HTMLElement) => controls.when((state) => !isFormula(state), element);
    this.element = html(
      "section",
      { class: `scorer ${side}`, "aria-label": `Settings ${name}` },
      html(
        "div",
        { class: "row" },
        badge(side),
        picker,
        builtIn(button({ class: "link" }, edit, "Edit as formula")),
      ),
      builtIn(preview),
      controls.when(isFormula, editor),
      this.#error,
      html("div", { class: "sliders" }, ...sliders),
      html(
        "div",
        { class: "sliders weights", role: "group", "aria-label": "Field weights" },
        ...weights,
      ),
    );
  }

  /** Tells why this side has no ranking; `undefined` clears it. */
  showError(error: unknown): void {
    const isFormula = error instanceof WavetopError && error.code === "formula";
    this.element.classList.toggle("faulty", isFormula);
    this.#error.replaceChildren(
      error === undefined ? "" : html("p", { class: "problem" }, messageOf(error)),
    );
  }
}
