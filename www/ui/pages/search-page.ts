// The search page: the component and a reader, with the query, the scorer and the open document in the URL.

import type { Hit } from "../../client/index.ts";
import { html } from "../dom.ts";
import "../index.ts";
import { pageUrl } from "../links.ts";
import { SCORERS } from "../scorers.ts";
import { readAddress, writeAddress } from "./address.ts";
import { Reader } from "./reader.ts";
import { byId, type Collection, type Opener, startShell } from "./shell.ts";

/** Makes the page work on the indexes that `opener` gives. */
export function startSearchPage(opener: Opener): void {
  const search = html("wavetop-search");
  // This page is in no language of the site's, so it searches them all.
  search.options = { language: undefined };
  const reader = new Reader(byId("reader"));
  const searchView = byId("search");
  let collection: Collection | undefined;
  let chosen: Hit | undefined;
  let siteChecked = false;
  byId("box").append(search);

  function state(doc?: string): URLSearchParams {
    const entries = Object.entries({ q: search.query, scorer: search.getAttribute("scorer"), doc });
    return new URLSearchParams(entries.filter((entry): entry is [string, string] => !!entry[1]));
  }

  function link(hit: Hit): string {
    const page = collection?.local ? undefined : pageUrl(hit, collection?.site);
    return page ?? new URL(`#${state(hit.id)}`, location.href).href;
  }

  /** An index may be published without its site. One request tells, and the reader then takes the pages' place. */
  async function checkSite(hit: Hit, checked: Collection): Promise<void> {
    const page = pageUrl(hit, checked.site);
    if (siteChecked || !page || pageUrl(hit) || new URL(page).origin !== location.origin) return;
    siteChecked = true;
    const response = await fetch(page, { method: "HEAD" }).catch(() => undefined);
    if (response?.status !== 404) return;
    checked.site = undefined;
    search.link = link;
  }

  function followAddress(): void {
    if (!collection) return;
    const address = readAddress();
    const query = address.get("q") ?? "";
    const scorer = SCORERS.find(([name]) => name === address.get("scorer"))?.[0];
    const id = address.get("doc");
    searchView.hidden = id !== null;
    search.toggleAttribute("scorer-picker", !!scorer);
    if (scorer) search.setAttribute("scorer", scorer);
    else search.removeAttribute("scorer");
    if (search.query !== query) search.query = query;
    if (id !== null) {
      const excerpt = chosen?.id === id ? chosen.excerpt : undefined;
      void reader.show(collection, { id, query, excerpt, back: `#${state()}` });
    } else {
      reader.hide();
      search.focus({ preventScroll: true });
    }
  }

  search.addEventListener("wavetop-results", ({ detail: { hits, query } }) => {
    searchView.classList.toggle("asked", !!query.trim());
    if (!searchView.hidden) writeAddress(state());
    if (hits[0] && collection) void checkSite(hits[0], collection);
  });
  // The box moves up at the first key, not under the visitor's eyes when the first hits arrive.
  search.addEventListener("input", () => searchView.classList.add("asked"));
  search.addEventListener("wavetop-select", ({ detail }) => {
    chosen = detail.hit;
  });
  addEventListener("hashchange", followAddress);
  document.getElementById("playground")?.addEventListener("click", ({ currentTarget }) => {
    if (currentTarget instanceof HTMLAnchorElement && search.query)
      currentTarget.hash = `${new URLSearchParams({ q: search.query })}`;
  });

  // The first address is the visitor's; it must be read before the component reports its empty query.
  const first = readAddress();
  startShell(opener, (opened) => {
    const address = collection ? state() : first;
    collection = opened;
    search.index = opened.index;
    search.link = link;
    writeAddress(address);
    followAddress();
  });
}
