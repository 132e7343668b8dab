// A picture of one search's way down the document tree.
//
// Each node is a bar over its documents, one row below its parent; shards stand side by side. A search may
// report 20,000 nodes, so all those of one fate are drawn as a single path.

import type { Results, TraceNode } from "../client/index.ts";
import { html, svg } from "../ui/dom.ts";
import { amount, badge, counted, score } from "./format.ts";
import type { Side } from "./state.ts";

const WIDTH = 600;
const HEIGHT = 200;
/** A single document of a large collection would otherwise be thinner than a pixel. */
const THINNEST = { split: 1, pruned: 1, scored: 3 };
/** In the order of painting: the few scored nodes go on top. */
const FATES = ["split", "pruned", "scored"] as const;

/** A node, placed. */
interface Cell {
  node: TraceNode;
  left: number;
  width: number;
}

/** The tree of one side. */
export class Tree {
  readonly element: HTMLElement;
  readonly #picture = svg("svg", {
    viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
    preserveAspectRatio: "none",
    role: "img",
  });
  readonly #summary = html("span");
  readonly #readout = html("p", { class: "readout" });
  #cells: Cell[] = [];
  #shown: Cell[] = [];
  #levels = 1;

  constructor(side: Side) {
    const axis = html(
      "p",
      { class: "axis" },
      html("span", {}, "← short documents"),
      html("span", {}, "long documents →"),
    );
    const caption = html("figcaption", { class: "row" }, badge(side), this.#summary);
    this.element = html("figure", { class: "tree" }, caption, this.#picture, this.#readout, axis);
    this.#picture.addEventListener("pointermove", (event) => this.#point(event));
    this.#picture.addEventListener("pointerleave", () => this.#readout.replaceChildren());
  }

  /** Takes a search's trace. `replay` draws it. */
  show(results: Results | undefined): void {
    const trace = results?.trace ?? [];
    const sizes = new Map<number, number>();
    for (const { shard, end } of trace) sizes.set(shard, Math.max(sizes.get(shard) ?? 0, end));
    const starts = new Map<number, number>();
    let documents = 0;
    for (const [shard, size] of [...sizes].sort(([left], [right]) => left - right)) {
      starts.set(shard, documents);
      documents += size;
    }
    const scale = WIDTH / documents;
    this.#cells = trace.map((node) => ({
      node,
      left: ((starts.get(node.shard) ?? 0) + node.first) * scale,
      width: (node.end - node.first) * scale,
    }));
    this.#levels = trace.reduce((most, { level }) => Math.max(most, level + 1), 4);

    const [split, pruned, scored] = FATES.map(
      (fate) => trace.filter((node) => node.fate === fate).length,
    ).map(amount);
    const summary = results
      ? `${counted(results.states, "state")}: ${split} split, ${scored} scored; ${pruned} pruned`
      : "No search";
    this.#summary.textContent = summary;
    this.#picture.ariaLabel = `The document tree. ${summary}`;
  }

  /** How many nodes the search reported. */
  get steps(): number {
    return this.#cells.length;
  }

  /** Draws the tree as it stood when the fate of `steps` nodes had been decided. */
  replay(steps: number): void {
    this.#shown = this.#cells.slice(0, steps);
    const row = HEIGHT / this.#levels;
    const boxes = (cells: Cell[], toBottom: boolean) =>
      cells.map(({ node, left, width }) => {
        const top = node.level * row;
        const across = Math.max(THINNEST[node.fate], width > 4 ? width - 1 : width);
        return `M${left.toFixed(2)} ${top.toFixed(2)}h${across.toFixed(2)}v${(toBottom ? HEIGHT - top : row - 1.5).toFixed(2)}h-${across.toFixed(2)}z`;
      });
    const paths = FATES.flatMap((fate) => {
      const cells = this.#shown.filter(({ node }) => node.fate === fate);
      const nodes = svg("path", { class: fate, d: boxes(cells, false).join("") });
      // Below a node that was not split lies the subtree that the search was spared.
      return fate === "split"
        ? [nodes]
        : [svg("path", { class: `${fate} below`, d: boxes(cells, true).join("") }), nodes];
    });
    this.#picture.replaceChildren(...paths);
  }

  #point({ clientX, clientY }: PointerEvent): void {
    const frame = this.#picture.getBoundingClientRect();
    const x = ((clientX - frame.left) / frame.width) * WIDTH;
    const level = Math.floor(((clientY - frame.top) / frame.height) * this.#levels);
    const node = this.#shown.findLast(({ node, left, width }) => {
      const reaches = node.level === level || (node.level < level && node.fate !== "split");
      return reaches && x >= left && x <= left + Math.max(width, THINNEST[node.fate]);
    })?.node;
    // JSON carries an infinite bound as null.
    const bound = node && Number.isFinite(node.bound) ? score(node.bound) : "∞";
    this.#readout.textContent = node
      ? `Level ${node.level}, ${counted(node.end - node.first, "document")}, bound ${bound}: ${node.fate}`
      : "";
  }
}
