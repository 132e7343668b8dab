// Shows a build of the visitor's own documents: its progress, what it left out, and a way to save it.

import type { build } from "../../build/index.ts";
import type { Index } from "../../client/index.ts";
import { button, html } from "../dom.ts";
import type { Inputs } from "./inputs.ts";

/** A folder of photographs would otherwise fill the page. */
const MOST_NOTES = 200;

/** The part of a page that speaks of the latest build. */
export class BuildStatus {
  readonly element = html("div", { id: "build", hidden: true });
  #running = new AbortController();
  #saved = "";

  /** Gives up the build under way, and forgets the last one. */
  clear(): void {
    this.#running.abort();
    this.#running = new AbortController();
    URL.revokeObjectURL(this.#saved);
    this.element.hidden = true;
  }

  /** Builds an index, and keeps the visitor informed. */
  async follow(run: typeof build, documents: Inputs["documents"], name: string): Promise<Index> {
    const { signal } = this.#running;
    const progress = html("progress", { "aria-label": "Progress" });
    const notes: string[] = [];
    const cancel = button({ class: "button" }, () => this.clear(), "Cancel");
    this.#show(`Indexing ${name} in this browser…`, progress, cancel);
    const index = await run(documents, {
      signal,
      onWarning: (note) => notes.push(note),
      // Reading is about half the work.
      onProgress: ({ done, total }) =>
        done && progress.setAttribute("value", `${(0.6 * done) / total}`),
    }).catch((error) => {
      if (!signal.aborted) this.#show("", this.#notes(notes));
      throw error;
    });
    this.#saved = URL.createObjectURL(await index.export());
    const save = { class: "button", href: this.#saved, download: `${name}.wavetop` };
    this.#show(
      "Indexed here. Nothing was uploaded.",
      html("a", save, "Save the index"),
      this.#notes(notes),
    );
    return index;
  }

  #notes(notes: string[]): HTMLElement | undefined {
    if (!notes.length) return undefined;
    const items = notes.slice(0, MOST_NOTES).map((note) => html("li", { dir: "auto" }, note));
    const summary = `${notes.length} ${notes.length === 1 ? "file was" : "files were"} left out or read with doubts`;
    return html("details", {}, html("summary", {}, summary), html("ul", {}, ...items));
  }

  #show(message: string, ...rest: (HTMLElement | undefined)[]): void {
    const parts = rest.filter((part) => part !== undefined);
    this.element.replaceChildren(html("span", { role: "status" }, message), ...parts);
    this.element.hidden = !message && !parts.length;
  }
}
