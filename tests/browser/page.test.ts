// The bundle's search page, its reader, one-file indexes, and the export that opens from a disk.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { launchFirefox } from "./harness/browsers.ts";
import { buildBundle, folder, wavetop } from "./harness/project.ts";
import { hostFor } from "./harness/site.ts";
import {
  arrivesAt,
  assertAccessible,
  assertFitsWidth,
  bundle,
  eventually,
  host,
  MARKUP,
  nativeTitles,
  searchServer,
  titles,
  visit,
} from "./harness/visitor.ts";

const searchPage = `${host.url}wavetop/`;

const exported = await folder();
const oneFile = join(exported, "recipes.wavetop");
const offlinePage = join(exported, "my harbour #1.html");
await buildBundle(
  await folder({ "soup.md": "# Leek soup\n\nSimmer the leeks." }),
  join(exported, "recipes"),
);
await wavetop("export", join(exported, "recipes"), "-o", oneFile);
await wavetop("export", bundle, "-o", offlinePage);

/** Searches, opens the only hit, and waits for the reader to show it. */
async function read(page: Page, query: string, title: string): Promise<void> {
  await page.locator("[part=input]").fill(query);
  await eventually(() => titles(page), [title]);
  await page.locator("[part=hit]").click();
  await eventually(() => page.locator("article h1").allTextContents(), [title]);
}

async function drop(page: Page, name: string, bytes: Uint8Array): Promise<void> {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [name, [...bytes]] as const,
  );
  await page.dispatchEvent("body", "dragover", { dataTransfer });
  await page.getByText(/^Drop .*\.wavetop/).waitFor();
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
}

test("the search page starts on a host that strips its slash", async (t) => {
  const stripping = await hostFor(t, host.folder);
  const home = await readFile(join(bundle, "index.html"));
  stripping.intercept = (path, response) =>
    path === "/wavetop" && !!response.writeHead(200, { "content-type": "text/html" }).end(home);
  const page = await visit(t, `${stripping.url}wavetop?q=lighthouse`);
  await eventually(() => titles(page), ["Brief", "Essay"]);
  assert.equal(page.url(), `${stripping.url}wavetop/#q=lighthouse`);
  assert.ok(
    await page.evaluate(() => document.styleSheets[0]?.cssRules.length),
    "it has its styles",
  );
});

test("the query and the scorer live in the URL", async (t) => {
  const page = await visit(t, `${searchPage}?q=lighthouse`);
  await eventually(() => titles(page), ["Brief", "Essay"]);
  assert.equal(await page.getByLabel("Scorer").count(), 0);
  await page.goto(`${searchPage}#q=lighthouse&scorer=bm25`);
  await page.getByLabel("Scorer").selectOption("Frequency");
  await page.waitForURL(`${searchPage}#q=lighthouse&scorer=freq`);
  await page.reload();
  await eventually(() => titles(page), ["Essay", "Brief"]);
  assert.equal(await page.getByLabel("Scorer").inputValue(), "freq");
  await page.getByRole("link", { name: "Playground" }).click();
  assert.equal(await page.getByRole("searchbox").inputValue(), "lighthouse");
});

test("a hit leads to its page, or to the reader where the index stands without its site", async (t) => {
  const page = await visit(t, `${searchPage}#q=buoy`);
  await page.locator("[part=hit]").click();
  await arrivesAt(page, `${host.url}guide.html#moorings`);

  const alone = await hostFor(t, bundle);
  await page.goto(`${alone.url}#q=buoy`);
  await page.locator("[part=hit][href*='doc=guide.html']").click();
  await page.getByRole("article").getByText("Tie up at a yellow buoy.").waitFor();
});

test("the reader opens at the matching passage, has an address, and leads back", async (t) => {
  const page = await visit(t, searchPage);
  await read(page, "dolphin", "Logbook");
  const mark = page.locator("article mark");
  assert.equal(await mark.textContent(), "dolphins");
  assert.ok(await mark.evaluate((word) => word.getBoundingClientRect().bottom < innerHeight));
  await page.getByRole("definition").getByText("Petrel").waitFor();

  await page.goBack();
  await page.getByRole("option", { name: "Logbook" }).waitFor();
  await page.goForward();
  await page.reload();
  await eventually(() => page.title(), "Logbook");
  await page.getByRole("link", { name: "Back to the results" }).click();
  await page.getByRole("option", { name: "Logbook" }).waitFor();

  await page.goto(`${searchPage}#doc=nowhere`);
  await page.getByText("The index has no document “nowhere”.").waitFor();
});

test("the reader keeps markup as text and makes no link of a javascript: URL", async (t) => {
  const page = await visit(t, searchPage);
  await read(page, "pirate ([*", MARKUP);
  assert.deepEqual(await page.locator("article .text p").allTextContents(), [`pirate ${MARKUP}`]);
  assert.deepEqual(await page.locator("article a").allTextContents(), ["Back to the results"]);
  assert.equal(await page.locator("img").count(), 0);
});

test("a dropped index replaces the page's own; a bad file is named and changes nothing", async (t) => {
  const page = await visit(t, `${searchPage}#q=lighthouse`);
  await eventually(() => titles(page), ["Brief", "Essay"]);
  const bytes = await readFile(oneFile);
  await drop(page, "<b>cut.wavetop", bytes.subarray(0, bytes.length - 9));
  await page.getByRole("alert").getByText("Could not open <b>cut.wavetop").waitFor();
  await page.locator("[part=input]").fill("keeper");
  await eventually(() => titles(page), ["Essay"]);

  await drop(page, "recipes.wavetop", bytes);
  await page.getByText("recipes.wavetop · 1 document").waitFor();
  assert.equal(await page.locator(".problem").count(), 0);
  await read(page, "leeks", "Leek soup");
});

test("the file picker opens an index even where the page's own is missing", async (t) => {
  host.intercept = (path, response) =>
    path.endsWith("wavetop.json") && !!response.writeHead(404).end();
  const page = await visit(t, searchPage);
  await page.getByText("Could not open the index").waitFor();
  const picker = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: "Open index…" }).click();
  await (await picker).setFiles(oneFile);
  await read(page, "simmer", "Leek soup");
});

test("the export searches and reads from file:// with no network", async (t) => {
  const page = await visit(t, pathToFileURL(offlinePage).href, { offline: true });
  await page.locator("[part=input]").fill("tide ");
  await eventually(() => titles(page), await nativeTitles("tide"));
  // No page has this spelling, so only the embedded stemmer can find it.
  await read(page, "buoyed ", "Harbour guide");
  await page.reload();
  await page.getByRole("article").getByText("Tie up at a yellow buoy.").waitFor();
});

test("the search page and the export work in Firefox", async (t) => {
  const firefox = await launchFirefox();
  t.after(() => firefox.close());
  const page = await firefox.newPage();
  for (const address of [searchPage, pathToFileURL(offlinePage).href]) {
    await page.goto(address);
    await read(page, "dolphin", "Logbook");
  }
});

test("the page and its reader work unchanged against the search server", async (t) => {
  const page = await visit(t, await searchServer(t));
  const answer = page.waitForResponse(/\/search$/);
  await read(page, "dolphin", "Logbook");
  assert.equal((await answer).status(), 200);
});

for (const [colorScheme, width] of [
  ["dark", 1100],
  ["light", 320],
] as const) {
  test(`axe-core passes the page and the reader, ${colorScheme}, ${width} px wide`, async (t) => {
    const page = await visit(t, searchPage, { colorScheme, viewport: { width, height: 640 } });
    await page.getByText("32 documents").waitFor({ state: "attached" });
    await assertAccessible(page);
    await page.locator("[part=input]").fill("tide");
    await page.getByText("25 results").waitFor();
    await assertAccessible(page);
    await assertFitsWidth(page);
    await read(page, "pirate", MARKUP);
    await assertAccessible(page);
    await assertFitsWidth(page);
  });
}
