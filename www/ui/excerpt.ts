// Reads the engine's excerpts. They are HTML, but may come from any server, so they are never handed to a parser.

import type { Hit } from "../client/index.ts";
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

/** Nodes for a stretch of a styled excerpt, whose code may run on to its end. */
function styledText(styled: string): (Node | string)[] {
  return styled.split(/<code>(.*?)(?:<\/code>|$)/s).flatMap((piece, position) => {
    const content = markedText(excerptPieces(piece));
    return position % 2 ? html("code", { part: "code" }, ...content) : content;
  });
}

/** An excerpt shorter than this is taken for the whole of its text. */
const SHORTEST_CUT = 100;
/**
 * The words well before the first mark. A narrow list hides them, to keep the mark in sight. They
 * are at least 15 characters, and leave at least 18 of text between themselves and the mark.
 */
const LEAD = /^(?:(?!<mark>).){15,}\s(?=(?:(?:<\/?code>)*[^<]){18}.*<mark>)/s;

/** The hit's excerpt, with an ellipsis at each end that seems to fall inside a sentence. */
export function excerptElement({ excerpt, styled = excerpt }: Hit): HTMLElement {
  const text = excerptPieces(excerpt).join("");
  const lead = styled.match(LEAD)?.[0] ?? "";
  // Code that the lead cuts in two must be opened again in the rest.
  const endsInCode = lead.lastIndexOf("<code>") > lead.lastIndexOf("</code>");
  const element = html(
    "div",
    { part: "excerpt", dir: direction(text) },
    !!lead && html("span", { class: "lead" }, ...styledText(lead)),
    ...styledText((endsInCode ? "<code>" : "") + styled.slice(lead.length)),
  );
  if (text.length >= SHORTEST_CUT) {
    element.classList.toggle("cut-start", /^\p{Ll}/u.test(text));
    element.classList.toggle("cut-end", /[\p{L}\p{N}]$/u.test(text));
  }
  return element;
}
