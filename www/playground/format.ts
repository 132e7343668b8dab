// How the playground writes numbers, and the colours and letters that tie its views together.

import { html } from "../ui/dom.ts";
import type { Side } from "./state.ts";

/** As many as views.css defines. */
const COLOURS = 7;

/** A score to four significant digits. */
export function score(value: number): string {
  return value
    .toLocaleString("en", { minimumSignificantDigits: 4, maximumSignificantDigits: 4 })
    .replace("-", "−");
}

/** A count, or a weighted frequency. */
export function amount(value: number): string {
  return value.toLocaleString("en", { maximumFractionDigits: 2 });
}

/** A count with its noun. */
export function counted(count: number, noun: string): string {
  return `${amount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** The class that colours whatever belongs to the query's element at `position`. */
export function colour(position: number): string {
  return `colour-${position % COLOURS}`;
}

/** The letter of a side. */
export function badge(side: Side): HTMLElement {
  return html("span", { class: "badge" }, side.toUpperCase());
}
