// Reads the engine's excerpts. They are HTML, but may come from any server, so they are never handed to a parser.

import { html } from "./dom.ts";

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
