// What a site can set on <wavetop-search>: attributes, properties and a template.

import assert from "node:assert/strict";
import { test } from "node:test";
import { component } from "./harness/component.ts";
import {
  eventually,
  host,
  MARKUP,
  nativeTitles,
  pageWith,
  searchServer,
  titles,
  visit,
} from "./harness/visitor.ts";

test("the scorer comes from the attribute or the picker", async (t) => {
  const { page, box } = await component(t, 'scorer="freq" scorer-picker');
  await box.fill("lighthouse");
  await eventually(() => titles(page), ["Essay", "Brief"]);
  assert.equal(await page.getByLabel("Scorer").inputValue(), "freq");
  await page.getByLabel("Scorer").selectOption("TF×IDF");
  await eventually(() => titles(page), ["Brief", "Essay"]);
});

test("a site's template shapes each hit, and the hit's text stays text in it", async (t) => {
  const template = `<template><h3 part="own" data-field="title"></h3><div data-field="excerpt"></div>
    <em data-field="meta.year">Year: </em><s data-field="meta.unknown"></s><s data-field="constructor"></s>
    <script data-field="meta.year"></script><style data-field="meta.year"></style>
    <img alt="" data-field="meta.picture"></template>`;
  const page = await visit(t, await pageWith(`<wavetop-search>${template}</wavetop-search>`));
  const hit = page.locator("[part=hit]");
  const tags = () => hit.locator("> *").evaluateAll((all) => all.map((each) => each.localName));
  await page.getByRole("combobox").fill("pirate");
  await eventually(tags, ["h3", "div", "em", "svg"]);
  assert.equal(await hit.locator("h3").textContent(), MARKUP);
  assert.equal(await hit.locator("em").textContent(), `Year: ${MARKUP}`);
  assert.deepEqual(await hit.locator("mark").allTextContents(), ["pirate"]);

  await page
    .locator("wavetop-search")
    .evaluate((search: HTMLElementTagNameMap["wavetop-search"]) => {
      const hit = { id: "a", url: "boats/a.html", title: "A", excerpt: "" };
      const hits = ["a.png", "javascript:alert(1)"].map((picture) => ({
        ...hit,
        meta: { picture },
      }));
      const stats = { filters: [], sorts: [], languages: [] };
      search.index = { stats, search: async () => ({ hits, corrections: [] }) } as never;
    });
  await eventually(() => hit.count(), 2);
  assert.equal(await hit.locator("img").getAttribute("src"), `${host.url}boats/a.png`);
});

test("a script sets options and the query, and can take over a chosen hit", async (t) => {
  const { page, element, hits, status } = await component(t, 'base="/manual"');
  await element.evaluate((search: HTMLElementTagNameMap["wavetop-search"]) => {
    search.addEventListener("wavetop-select", (event) => {
      event.preventDefault();
      document.title = `${event.detail.href}`;
    });
    search.options = { filters: { coast: ["South"] }, sort: { field: "year", descending: true } };
    search.query = "tide";
  });
  await eventually(status, "10 results");
  assert.equal(await page.locator("[part=filter]").count(), 0);
  await hits.first().click();
  assert.equal(await page.title(), `${host.url}manual/tables/24.html`);
});

test("the options attribute takes JSON, and the property overrides it", async (t) => {
  const options = JSON.stringify({ scorer: "freq", k: 1 });
  const { page, element, box } = await component(t, `options='${options}'`);
  await box.fill("lighthouse");
  await eventually(() => titles(page), ["Essay"]);
  await element.evaluate((search: HTMLElementTagNameMap["wavetop-search"]) => {
    search.options = { k: 2 };
  });
  await eventually(() => titles(page), ["Essay", "Brief"]);
});

test("it searches a server when src names one", async (t) => {
  const server = await searchServer(t);
  const { page, box } = await component(t, `src="${server}"`, { bypassCSP: true });
  await box.fill("tide ");
  await eventually(() => titles(page), await nativeTitles("tide"));
});
