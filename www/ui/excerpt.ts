// Reads the engine's excerpts. They are HTML, but may come from any server, so they are never handed to a parser.

import { direction, html } from "./dom.ts";

const ENTITIES = new Map(
  Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', "#39": "'", "#x27": "'" }),
);

/** The excerpt as plain text, cut at its marks: the pieces at odd positions are the marked ones. */
export function excerptPieces(excerpt: string): string[] {
  return excerpt
    .split(/<mark>(.*?)<\/mark>/s)
    .map((piece) =>
      piece.replace(/&(#?\w+);/g, (entity, name: string) => ENTITIES.get(name) ?? entity),
    );
}

/** Nodes for text that is cut at its marks. */
export function markedText(pieces: string[]): (Node | string)[] {
  return pieces.map((piece, position) =>
    position % 2 ? html("mark", { part: "mark" }, piece) : piece,
  );
}

/** An excerpt shorter than this is taken for the whole of its text. */
const SHORTEST_CUT = 100;
/** The words well before the first mark. A narrow list hides them, to keep the mark in sight. */
const LEAD = /^.{15,}\s(?=.{18})/s;

/** The excerpt, with an ellipsis at each end that seems to fall inside a sentence. */
export function excerptElement(excerpt: string): HTMLElement {
  const pieces = excerptPieces(excerpt);
  const text = pieces.join("");
  const [before = "", ...rest] = pieces;
  const lead = (rest.length && before.match(LEAD)?.[0]) || "";
  const element = html(
    "div",
    { part: "excerpt", dir: direction(text) },
    !!lead && html("span", { class: "lead" }, lead),
    ...markedText([before.slice(lead.length), ...rest]),
  );
  if (text.length >= SHORTEST_CUT) {
    element.classList.toggle("cut-start", /^\p{Ll}/u.test(text));
    element.classList.toggle("cut-end", /[\p{L}\p{N}]$/u.test(text));
  }
  return element;
}
