// <wavetop-search>, as a visitor of a site meets it: searching, paging, filtering and coming back.

import assert from "node:assert/strict";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { component } from "./harness/component.ts";
import { buildBundle, recordsFile } from "./harness/project.ts";
import {
  arrivesAt,
  assertAccessible,
  eventually,
  host,
  MARKUP,
  nativeTitles,
  titles,
} from "./harness/visitor.ts";

test("nothing of the index loads before the box has the focus", async (t) => {
  const start = host.requests.length;
  const { page, box } = await component(t);
  await page.waitForLoadState("networkidle");
  const fetched = () => host.requests.slice(start).filter((path) => path.startsWith("/wavetop/"));
  assert.deepEqual(fetched(), ["/wavetop/wavetop-ui.js", "/wavetop/wavetop.js"]);
  await box.focus();
  await eventually(() => fetched().includes("/wavetop/wavetop.json"), true);
});

test("half a word finds its page, marked, and a click leads to the heading", async (t) => {
  const { page, box, hits } = await component(t);
  await box.pressSequentially("yellow buo");
  await eventually(
    async () => (await page.locator("mark").allTextContents()).join(" "),
    "yellow buoy",
  );
  assert.equal(await page.locator("[part=section]").textContent(), "Moorings");
  await hits.click();
  await arrivesAt(page, `${host.url}guide.html#moorings`);
});

test("paging by button and by arrow gives the native ranking, without repeats or gaps", async (t) => {
  const { page, box, hits } = await component(t, 'page-size="9"');
  const more = page.getByRole("button", { name: "Show more" });
  await box.fill("tide ");
  await more.click();
  await eventually(() => hits.count(), 18);
  for (let step = 9; step < 18; step++) await box.press("ArrowDown");
  await eventually(() => titles(page), await nativeTitles("tide", "-k", "30"));
  assert.equal(
    await box.getAttribute("aria-activedescendant"),
    await hits.nth(18).getAttribute("id"),
  );
  assert.equal(await more.count(), 0);
});

test("a redeploy between two pages starts the list again", async (t) => {
  const records = (edition: string) =>
    recordsFile(
      Array.from({ length: 12 }, (_, id) => ({ id, title: edition, text: `tide ${edition}` })),
    );
  const index = join(host.folder, "redeployed");
  await buildBundle(await records("old"), index);
  host.intercept = (_, response) => {
    response.setHeader("cache-control", "no-store");
    return false;
  };
  const { page, element, box } = await component(t, 'page-size="2"');
  await element.evaluate(async (search: HTMLElementTagNameMap["wavetop-search"], client) => {
    // With nothing kept in memory or in a cache, the next page must go back to the host.
    search.index = await (await import(client)).open("/redeployed", { cacheBytes: 0 });
  }, "/wavetop/wavetop.js");
  await box.fill("tide ");
  await eventually(() => titles(page), ["old", "old"]);
  await rm(index, { recursive: true });
  await buildBundle(await records("new"), index);
  await page.getByRole("button", { name: "Show more" }).click();
  await eventually(() => titles(page), ["new", "new"]);
});

test("filters show their counts and narrow the search, and sorting orders it", async (t) => {
  const { page, box, status } = await component(t, 'show-meta="year"');
  await box.fill("tide");
  const coast = page.getByRole("group", { name: "coast" });
  await coast.getByRole("checkbox", { name: "South 10" }).press("Space");
  await eventually(status, "10 results");
  assert.ok(
    await coast
      .getByRole("checkbox", { checked: true })
      .evaluate((check) => check.matches(":focus")),
  );

  await page.getByLabel("Sort").selectOption("year, ascending");
  await eventually(async () => (await titles(page)).slice(0, 2), ["Table 15", "Table 16"]);
  assert.match(await page.locator("[part=details]").first().innerText(), /2015$/);
  await coast.getByRole("checkbox", { name: "North 15" }).check();
  await eventually(status, "25 results");

  await box.fill("lighthouse");
  await page.getByRole("button", { name: "Clear filters" }).click();
  await eventually(status, "2 results");
});

test("a correction is shown, and can be declined", async (t) => {
  const { page, box, status } = await component(t);
  await box.fill("lighthuose ");
  await page.getByText("Showing “lighthouse” for “lighthuose”.").waitFor();
  await page.getByRole("button", { name: "Search as typed" }).click();
  await eventually(status, "No results for “lighthuose”");
});

test("a slow index shows as loading, a failed one as an error, and trying again works", async (t) => {
  const { page, box, status } = await component(t);
  let isLoading = () => {};
  const loading = new Promise<void>((resolve) => {
    isLoading = resolve;
  });
  host.intercept = async (path, response) => {
    if (!path.endsWith("wavetop.json")) return false;
    await loading;
    response.writeHead(404).end();
    return true;
  };
  await box.fill("lighthouse");
  await eventually(status, "Searching…");
  await assertAccessible(page);
  isLoading();
  await eventually(status, "The search failed");
  assert.match(await page.getByRole("alert").innerText(), /wavetop\.json/);
  await assertAccessible(page);
  host.intercept = undefined;
  await page.getByRole("button", { name: "Try again" }).click();
  await eventually(status, "2 results");
});

test("markup stays text, and a javascript: URL gives way to the reader", async (t) => {
  const { page, box, hits, element, status } = await component(t, 'show-meta="year"');
  await box.fill("pirate");
  await eventually(() => titles(page), [MARKUP]);
  for (const place of ["[part=excerpt]", "[part=filter]", "[part=filters] .name", "select"]) {
    assert.ok((await page.locator(place).textContent())?.includes(MARKUP), place);
  }
  assert.deepEqual(await page.locator("mark").allTextContents(), ["pirate"]);
  assert.ok((await hits.getAttribute("href"))?.startsWith(`${host.url}wavetop/index.html#`));
  assert.equal(await page.locator("img").count(), 0);

  await element.evaluate((search: HTMLElementTagNameMap["wavetop-search"]) => {
    search.link = (hit) => `\t${hit.url}`;
  });
  await eventually(() => hits.getAttribute("href"), null);
  await box.fill("<svg/onload=zzzz>");
  await eventually(status, "No results for “<svg/onload=zzzz>”");
});

test("a heading that only repeats the title is not shown as the section", async (t) => {
  const { page, element } = await component(t);
  const sections = ["os.path — Paths", "OS.PATH", "Manual", "Path", "Paths and names"];
  await element.evaluate((search: HTMLElementTagNameMap["wavetop-search"], sections) => {
    const hit = { id: "a", url: "a", title: "os.path — Paths | Manual", excerpt: "", meta: {} };
    const hits = sections.map((title) => ({ ...hit, section: { title, url: "a#b" } }));
    const stats = { filters: [], sorts: [], languages: [] };
    search.index = { stats, search: async () => ({ hits, corrections: [] }) } as never;
    search.query = "path";
  }, sections);
  await eventually(() => page.locator("[part=section]").allTextContents(), sections.slice(3));
});

test("Back restores the query, its filters and the list; a new visit starts empty", async (t) => {
  const { page, box, hits, status } = await component(t, 'page-size="4"');
  const address = page.url();
  await box.fill("tide");
  await page.getByRole("checkbox", { name: "South" }).check();
  await eventually(status, "10 results");
  await page.getByRole("button", { name: "Show more" }).click();
  await eventually(() => hits.count(), 8);
  const list = await titles(page);
  await hits.last().click();
  await page.waitForURL(/tables/);
  await page.goBack();
  await eventually(() => titles(page), list);
  assert.equal(await box.inputValue(), "tide");
  await page.getByRole("button", { name: "Show more" }).click();
  await eventually(() => hits.count(), 10);

  await page.goto(`${host.url}guide.html`);
  await page.goto(address);
  assert.equal(await box.inputValue(), "");
});
