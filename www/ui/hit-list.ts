// The list of hits: a listbox whose options are real links, so that middle-click and "copy link" work.

import type { Hit } from "../client/index.ts";
import { direction, html, icon } from "./dom.ts";
import { excerptElement } from "./excerpt.ts";
import { displayPath } from "./links.ts";

/** How hits are shown, and what choosing one does. */
export interface HitPolicy {
  /** Where the hit leads; already checked to be safe. */
  href(hit: Hit): string | undefined;
  /** The metadata fields to show under a hit. */
  fields(): string[];
  /** The visitor clicked a hit, or pressed Enter on it. */
  chosen(hit: Hit, click: MouseEvent): void;
}

/** Whether a heading is the title, or some of the parts that dashes and bars cut the title into. */
function repeats(title: string, heading: string): boolean {
  const parts = (text: string) => {
    const plain = text.toLowerCase().replace(/\s+/g, " ").trim();
    return `\n${plain.replace(/ [-–—|·•»] /g, "\n")}\n`;
  };
  return parts(title).includes(parts(heading));
}

/** The options of a combobox. Focus stays in `input`, which points at the active one. */
export class HitList {
  readonly element: HTMLElement;
  readonly #input: HTMLInputElement;
  readonly #policy: HitPolicy;
  #hits: Hit[] = [];
  #active = -1;

  constructor(input: HTMLInputElement, label: string, policy: HitPolicy) {
    this.element = html("div", {
      id: "hits",
      part: "hits",
      role: "listbox",
      "aria-label": label,
      tabindex: -1,
    });
    this.#input = input;
    this.#policy = policy;
  }

  /** The position of the active hit, or -1. */
  get active(): number {
    return this.#active;
  }

  /** Shows `hits`. Returns how many were shown already: a further page leaves those alone. */
  show(hits: Hit[]): number {
    if (hits[0] !== this.#hits[0]) {
      this.activate(-1);
      this.element.replaceChildren();
      this.element.scrollTop = 0;
    }
    const kept = this.element.childElementCount;
    this.element.append(...hits.slice(kept).map((hit, offset) => this.#option(hit, kept + offset)));
    this.#hits = hits;
    this.element.hidden = !hits.length;
    this.#input.setAttribute("aria-expanded", String(hits.length > 0));
    return kept;
  }

  /** Makes the hit at `position` the active one, and returns its element. */
  activate(position: number): Element | undefined {
    const option = this.element.children[position];
    this.element.children[this.#active]?.setAttribute("aria-selected", "false");
    option?.setAttribute("aria-selected", "true");
    if (option) this.#input.setAttribute("aria-activedescendant", option.id);
    else this.#input.removeAttribute("aria-activedescendant");
    this.#active = option ? position : -1;
    return option;
  }

  /** Clicks the active hit. The modifier keys go along, so Ctrl-Enter opens a new tab. */
  open({ ctrlKey, metaKey, shiftKey }: KeyboardEvent): void {
    const click = new MouseEvent("click", {
      bubbles: true,
      cancelable: true,
      composed: true,
      ctrlKey,
      metaKey,
      shiftKey,
    });
    this.element.children[this.#active]?.dispatchEvent(click);
  }

  #option(hit: Hit, position: number): HTMLElement {
    const title = hit.title || hit.id;
    const section = hit.section && !repeats(title, hit.section.title) && hit.section.title;
    const meta = new Map(Object.entries(hit.meta));
    const details = [displayPath(hit), ...this.#policy.fields().map((field) => meta.get(field))];
    const option = html(
      "a",
      {
        id: `hit-${String(position)}`,
        part: "hit",
        role: "option",
        "aria-selected": "false",
        tabindex: -1,
        href: this.#policy.href(hit),
      },
      html(
        "div",
        { class: "heading", dir: direction(title + (section || "")) },
        html("bdi", { part: "title" }, title),
        " ",
        !!section && html("span", { part: "section" }, html("bdi", {}, section)),
      ),
      excerptElement(hit.excerpt),
      html(
        "div",
        { part: "details" },
        ...details.map(
          (text) => !!text && text !== title && html("span", {}, html("bdi", {}, text)),
        ),
      ),
      icon("enter"),
    );
    option.addEventListener("click", (click) => {
      this.#policy.chosen(hit, click);
    });
    return option;
  }
}
