// Shows the stored text of a document, for those that have no page to go to.

import type { StoredDocument } from "../../client/index.ts";
import { direction, html } from "../dom.ts";
import { excerptPieces, markedText } from "../excerpt.ts";
import { safeUrl } from "../links.ts";
import { type Collection, messageOf } from "./shell.ts";

/** Scripts without spaces between words, in which a match may begin and end anywhere. */
const UNSPACED = "\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Hangul}\\p{sc=Thai}ー";

/** A document to read, and the search that led to it. */
export interface Reading {
  id: string;
  query: string;
  /** The hit's excerpt, which tells the spellings that matched and the passage to start at. */
  excerpt: string | undefined;
  /** The address of the results. */
  back: string;
}

/** The reader's part of the page. */
export class Reader {
  readonly #element: HTMLElement;
  readonly #pageTitle = document.title;
  #reading: Reading | undefined;

  constructor(element: HTMLElement) {
    this.#element = element;
  }

  /** Loads and shows a document, or says why it cannot. */
  async show({ index, site }: Collection, reading: Reading): Promise<void> {
    this.#reading = reading;
    const back = html("a", { class: "back", href: reading.back }, "Back to the results");
    this.#element.replaceChildren(back, html("p", { role: "status" }, "Loading…"));
    this.#element.hidden = false;
    const stored = await index.document(reading.id).catch(messageOf);
    if (this.#reading !== reading) return;

    const found = typeof stored === "string" ? null : stored;
    const title = found ? found.title || found.id : "No document to show";
    const heading = html("h1", { dir: direction(title), tabindex: -1 }, title);
    const reason =
      typeof stored === "string" ? stored : `The index has no document “${reading.id}”.`;
    const pieces = excerptPieces(reading.excerpt ?? "");
    const blocks = found
      ? paragraphs(found, matcher(reading.query, pieces))
      : [html("p", {}, reason)];
    this.#element.replaceChildren(
      back,
      heading,
      found ? facts(found, site) : "",
      html("div", { class: "text" }),
    );
    for (const block of blocks) this.#element.lastElementChild?.append(block);
    document.title = title;
    heading.focus();
    scrollTo(0, 0);
    const start = passage(blocks, pieces);
    if (start && start.getBoundingClientRect().bottom > innerHeight)
      start.scrollIntoView({ block: "center" });
  }

  /** Closes the document. */
  hide(): void {
    this.#reading = undefined;
    this.#element.hidden = true;
    this.#element.replaceChildren();
    document.title = this.#pageTitle;
  }
}

function facts({ id, url, meta }: StoredDocument, site: URL | undefined): HTMLElement {
  const href = safeUrl(url, site);
  const fact = (name: string, value: Node | string) =>
    html("div", {}, html("dt", {}, name), html("dd", { dir: "auto" }, value));
  const source = href ? fact("page", html("a", { href }, url)) : fact("id", id);
  return html("dl", {}, source, ...Object.entries(meta).map(([name, value]) => fact(name, value)));
}

function paragraphs({ text, title }: StoredDocument, words: RegExp | undefined): HTMLElement[] {
  const blocks = text
    .split("\n")
    .filter((block, position) => block.trim() && (position > 0 || block !== title));
  return blocks.map((block) => {
    const paragraph = html("p", { dir: direction(block) });
    for (const node of markedText(words ? block.split(words) : [block])) paragraph.append(node);
    return paragraph;
  });
}

/** Finds, as whole words, the words of the query and the spellings that the engine marked. */
function matcher(query: string, excerpt: string[]): RegExp | undefined {
  const typed = query.match(/[\p{L}\p{N}\p{M}_]+/gu) ?? [];
  const words = [...typed, ...excerpt.filter((piece, position) => position % 2 && piece)];
  if (!words.length) return undefined;
  const letter = `(?![${UNSPACED}])[\\p{L}\\p{N}]`;
  const unspaced = new RegExp(`[${UNSPACED}]`, "u");
  const patterns = words
    .sort((left, right) => right.length - left.length)
    .map((word) => {
      const literal = word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
      return unspaced.test(word) ? literal : `(?<!${letter})${literal}(?!${letter})`;
    });
  return new RegExp(`(${patterns.join("|")})`, "iu");
}

/** The block that holds the excerpt's first mark with what follows it, or else the first block with a mark. */
function passage(blocks: HTMLElement[], excerpt: string[]): HTMLElement | undefined {
  const clue = excerpt.slice(1).join("").slice(0, 30);
  const exact = clue ? blocks.find((block) => block.textContent.includes(clue)) : undefined;
  return exact ?? blocks.find((block) => block.querySelector("mark"));
}
