// Tells whether the page around the component is light or dark, which CSS alone cannot.

import { html } from "./dom.ts";

/** In Oklab. Grey text on white stays below this, and dim text on black above. */
const LIGHT_TEXT = 0.63;

/**
 * An empty element that inherits the page's text colour, and names the scheme that suits it in
 * `data-scheme`. Its colour has a transition, so it hears of any change of theme, however made.
 */
export class SchemeProbe {
  readonly element = html("i", { class: "probe" });

  constructor() {
    this.element.addEventListener("transitionend", () => this.measure());
  }

  measure(): void {
    const { color, colorScheme } = getComputedStyle(this.element);
    const lightness = Number(color.match(/^oklab\(([\d.]+)/)?.[1]);
    // A site's own `color-scheme` on the component stands.
    const isFree = colorScheme === "light dark" && lightness >= 0;
    this.element.dataset.scheme = isFree ? (lightness > LIGHT_TEXT ? "dark" : "light") : "";
  }
}
