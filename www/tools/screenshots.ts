// Takes the pictures in docs/images from a web bundle of the PostgreSQL 15 manual:
//
//   npm run ts -- www/tools/screenshots.ts MANUAL_FOLDER

import { cp, mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { BrowserContextOptions, Page } from "playwright-core";
import { launchChromium } from "../../tests/browser/harness/browsers.ts";
import { serve } from "../../tests/browser/harness/host.ts";
import { buildBundle, folder, root } from "../../tests/browser/harness/project.ts";

const manual = process.argv[2];
if (!manual) throw new Error("give the folder of the manual's HTML, as in postgresql-doc-15");

const site = await folder();
await cp(manual, site, { recursive: true });
await buildBundle(site, join(site, "wavetop"));
const twoLines = `<script type="module" src="/wavetop/wavetop-ui.js"></script>
<wavetop-search mode="dialog"></wavetop-search>`;
const home = await readFile(join(site, "index.html"), "utf8");
await writeFile(join(site, "index.html"), home.replace(/<body[^>]*>/, `$&${twoLines}`));

const images = join(root, "docs/images");
await mkdir(images, { recursive: true });
const host = await serve(site);
const browser = await launchChromium();

async function take(
  name: string,
  path: string,
  options: BrowserContextOptions,
  prepare: (page: Page) => Promise<void>,
) {
  const page = await browser.newPage({ reducedMotion: "reduce", ...options });
  await page.goto(host.url + path);
  await prepare(page);
  await page.screenshot({ path: join(images, name) });
  await page.close();
}

const search = (query: string) => async (page: Page) => {
  await page.keyboard.press("Control+k"); // Opens the dialog, on a page that has one.
  await page.locator("[part=input]").fill(query);
  await page.locator("[part=hit]").first().waitFor();
};
const ranked = (page: Page) => page.locator("#outcome.found").waitFor();

const desk = { width: 900, height: 620 };
const phone = { width: 375, height: 700 };
const comparison = "wavetop/playground.html#q=logical+replication+slot&k=8&b.scorer=lmds";
const query = search("create index concurrently");
await take("search-light.png", "wavetop/", { viewport: desk }, query);
await take("search-dark.png", "wavetop/", { viewport: desk, colorScheme: "dark" }, query);
await take("search-dialog.png", "", { viewport: desk }, search('"row level security"'));
await take(
  "search-narrow.png",
  "",
  { viewport: phone, colorScheme: "dark" },
  search("logical replicaton"),
);
await take("playground.png", comparison, { viewport: { width: 1180, height: 1620 } }, ranked);
await Promise.all([browser.close(), host.close()]);
