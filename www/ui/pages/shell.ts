// What the search page and the playground share: the header, and the index that they show.

import type { Index } from "../../client/index.ts";
import { button, html } from "../dom.ts";

/** An open index, and where its pages are. */
export interface Collection {
  index: Index;
  /** What relative URLs resolve against; absent if the index stands alone. */
  site: URL | undefined;
  /** The index came from a file, so there may be no network. */
  local: boolean;
}

/** How a page gets its indexes. */
export interface Opener {
  /** The page's own index. */
  own(): Promise<Collection>;
  /** A one-file index that the visitor gave. */
  file(file: File): Promise<Index>;
}

/** The element of the page's HTML that has this id. */
export function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no element #${id}`);
  return element;
}

/** What went wrong, for the visitor. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Opens the page's index, and then each file that is dropped or picked. `show` is given each in turn. */
export function startShell(opener: Opener, show: (collection: Collection) => void): void {
  const problem = byId("problem");
  let current: Collection | undefined;
  let latest: Promise<Collection> | undefined;

  async function load(opening: Promise<Collection>, name?: string): Promise<void> {
    latest = opening;
    problem.replaceChildren();
    try {
      const collection = await opening;
      if (latest !== opening) return collection.index.close();
      const previous = current;
      current = collection;
      const { documents } = collection.index.stats;
      const size = `${documents.toLocaleString("en")} ${documents === 1 ? "document" : "documents"}`;
      byId("collection").replaceChildren(...(name ? [html("bdi", {}, name), " · "] : []), size);
      byId("content").hidden = false;
      show(collection);
      previous?.index.close();
    } catch (error) {
      if (latest !== opening) return;
      const retry =
        !current && button({ class: "button" }, () => void load(opener.own()), "Try again");
      const heading = html("strong", {}, `Could not open ${name ?? "the index"}`);
      problem.append(
        html("div", { class: "problem" }, heading, html("p", {}, messageOf(error)), retry),
      );
    } finally {
      byId("starting").hidden = true;
    }
  }

  acceptFiles((file) => {
    const opening = opener.file(file).then((index) => ({ index, site: undefined, local: true }));
    void load(opening, file.name);
  });
  void load(opener.own());
}

function acceptFiles(accept: (file: File) => void): void {
  const picker = html("input", { type: "file", accept: ".wavetop", hidden: true });
  picker.addEventListener("change", () => {
    const file = picker.files?.[0];
    if (file) accept(file);
    // Or picking the same file again would be no change.
    picker.value = "";
  });
  byId("navigation").append(
    button({ class: "button" }, () => picker.click(), "Open index…"),
    picker,
  );

  const target = html(
    "div",
    { id: "drop", hidden: true },
    html("p", {}, "Drop a .wavetop file to search it"),
  );
  document.body.append(target);
  const carriesFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    target.hidden = false;
  });
  target.addEventListener("dragleave", () => {
    target.hidden = true;
  });
  addEventListener("drop", (event) => {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    target.hidden = true;
    const file = event.dataTransfer?.files[0];
    if (file) accept(file);
  });
}
