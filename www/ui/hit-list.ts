// The list of hits: a listbox whose options are real links, so that middle-click and "copy link" work.

import type { Hit } from "../client/index.ts";
import { direction, html, icon } from "./dom.ts";
import { excerptElement, excerptPieces, markedText } from "./excerpt.ts";
import { follow } from "./follow.ts";
import { fillTemplate } from "./hit-template.ts";
import { displayPath, pointingAt } from "./links.ts";
import type { Wording } from "./strings.ts";

/** How hits are shown, and what choosing one does. */
export interface HitPolicy {
  /** Where the hit leads; already checked to be safe. */
  href(hit: Hit): string | undefined;
  /** The metadata fields to show under a hit. */
  fields(): string[];
  /** The site's own markup for a hit. */
  template(): HTMLTemplateElement | null;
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
  readonly #wording: Wording;
  readonly #policy: HitPolicy;
  #hits: Hit[] = [];
  #active = -1;

  constructor(input: HTMLInputElement, wording: Wording, policy: HitPolicy) {
    this.element = html("div", {
      id: "hits",
      part: "hits",
      role: "listbox",
      "aria-label": wording.say("list"),
      tabindex: -1,
    });
    this.#input = input;
    this.#wording = wording;
    this.#policy = policy;
    this.show([]);
  }

  /** The position of the active hit, or -1. */
  get active(): number {
    return this.#active;
  }

  /** Shows `hits`. Returns how many options were shown already: a further page leaves those alone. */
  show(hits: Hit[]): number {
    // A further page keeps the very objects of the earlier hits, and a new search has new ones.
    if (hits[0] !== this.#hits[0]) {
      this.activate(-1);
      this.element.replaceChildren();
      this.element.scrollTop = 0;
      this.#hits = [];
    }
    const kept = this.element.childElementCount;
    for (const hit of hits.slice(this.#hits.length)) {
      this.#addOption(hit, "hit", this.#content(hit));
      for (const section of hit.sections ?? []) {
        const inSection = { ...hit, section, excerpt: "" };
        // The reader, and a site's own links, may lead to the same place for every section.
        if (this.#policy.href(inSection) === this.#policy.href(hit)) continue;
        if (repeats(hit.title, section.title)) continue;
        this.#addOption(inSection, "subhit", [html("bdi", {}, section.title)]);
      }
    }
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

  #addOption(hit: Hit, part: string, content: (Node | false)[]): void {
    const href = this.#policy.href(hit);
    const position = this.element.childElementCount;
    const id = `hit-${position}`;
    const attributes = { id, part, role: "option", "aria-selected": "false", tabindex: -1, href };
    const option = html("a", attributes, ...content, icon("enter"));
    option.addEventListener("click", (click) => {
      this.activate(position);
      this.#policy.chosen(hit, click);
      if (!href || click.defaultPrevented) return;
      if (click.ctrlKey || click.metaKey || click.shiftKey || click.altKey) {
        // Only the browser sees this address: a copied link stays plain.
        option.href = pointingAt(href, hit);
        setTimeout(() => option.setAttribute("href", href));
      } else {
        click.preventDefault();
        follow(href, pointingAt(href, hit));
      }
    });
    this.element.append(option);
  }

  #content(hit: Hit): (Node | false)[] {
    const title = hit.title || hit.id;
    const section = hit.section && !repeats(title, hit.section.title) && hit.section.title;
    const lacking = hit.missing?.flatMap((word) => [" ", html("s", {}, html("bdi", {}, word))]);
    const parts = {
      title: html(
        "bdi",
        { part: "title" },
        ...markedText(hit.headline ? excerptPieces(hit.headline) : [title]),
      ),
      section: !!section && html("span", { part: "section" }, html("bdi", {}, section)),
      excerpt: excerptElement(hit),
      path: displayPath(hit),
      missing:
        !!lacking && html("div", { part: "missing" }, this.#wording.say("missing"), ...lacking),
    };
    const template = this.#policy.template();
    if (template) return [fillTemplate(template, parts, hit, this.#policy.href(hit))];
    const meta = new Map(Object.entries(hit.meta));
    const details = [
      meta.get("breadcrumbs") ?? parts.path,
      ...this.#policy.fields().map((field) => meta.get(field)),
    ];
    const dir = direction(title + (section || ""));
    return [
      html("div", { class: "heading", dir }, parts.title, " ", parts.section),
      parts.excerpt,
      html(
        "div",
        { part: "details" },
        ...details.map(
          (text) => !!text && text !== title && html("span", {}, html("bdi", {}, text)),
        ),
      ),
      parts.missing,
    ];
  }
}
