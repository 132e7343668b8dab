// Types into Wavetop's search box and into Pagefind's, as a visitor does, and counts what it costs.
// Then it edits a page, and counts what has to be deployed again.
//
//   npm run ts -- benches/browser/typing.ts SITE QUERY... [--bundles FOLDER] [--only ENGINE] [--files]

import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import type { Page } from "playwright-core";
import { launchChromium } from "../../tests/browser/harness/browsers.ts";
import { binary, folder, layRuntime, run } from "../../tests/browser/harness/project.ts";
import { listTransfers, serveCounted } from "./link.ts";
import { pagefindBinary } from "./pagefind.ts";
import { changes, editedCopy } from "./redeploy.ts";
import { mean, printTable } from "./report.ts";

declare global {
  /** When the box last changed. */
  var lastKey: number;
  /** The query that Wavetop's box has answered. */
  var answered: string;
}

interface Box {
  name: string;
  build(site: string, output: string): Promise<unknown>;
  html: string;
  /** Runs in the page: the wait since the last key, once all hits are there with their excerpts. */
  waited(query: string): number | false;
}

const BOXES: Box[] = [
  {
    name: "wavetop",
    build: (site, output) => run(binary, ["build", site, "-o", output, "--web"]),
    html: `<script type=module src=/wavetop/wavetop-ui.js></script><wavetop-search></wavetop-search>
      <script>addEventListener("wavetop-results", ({ detail }) => answered = detail.query)</script>`,
    waited: (query) => globalThis.answered === query && performance.now() - lastKey,
  },
  {
    name: "pagefind",
    build: (site, output) => run(pagefindBinary, ["--site", site, "--output-path", output]),
    html: `<link rel=stylesheet href=/pagefind/pagefind-ui.css><script src=/pagefind/pagefind-ui.js></script>
      <div id=box></div><script>new PagefindUI({ element: "#box", pageSize: 10, showImages: false })</script>`,
    waited(query) {
      const message = document.querySelector(".pagefind-ui__message")?.textContent ?? "";
      const isShown = /results? for /.test(message) && message.endsWith(` ${query}`);
      return (
        isShown && !document.querySelector(".pagefind-ui__loading") && performance.now() - lastKey
      );
    },
  },
];

/** The milliseconds before each key, from a number between 0 and 1. A paste has no keys. */
const PACES: Record<string, ((random: number) => number) | undefined> = {
  "120 ms a key": () => 120,
  "200 ms a key, ±50%": (random) => 100 + 200 * random,
  "the first query, pasted": undefined,
};

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { bundles: { type: "string" }, only: { type: "string" }, files: { type: "boolean" } },
});
const [site, ...queries] = positionals;
if (!site || !queries.length)
  throw new Error("name a folder of HTML pages, and the queries to type");

async function enter(page: Page, query: string, pause: (() => number) | undefined): Promise<void> {
  await page.locator("input").first().fill("");
  if (!pause) return page.keyboard.insertText(query);
  let due = performance.now();
  for (const key of query) {
    due += pause();
    await sleep(due - performance.now());
    await page.keyboard.type(key);
  }
}

/** One new visitor's queries in turn. Each engine gets the same pauses. */
async function visit(box: Box, queries: string[], pace: (typeof PACES)[string]) {
  let seed = 1;
  const random = () => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed / 2_147_483_647;
  };
  const clock = `<script>addEventListener("input", () => lastKey = performance.now(), true)</script>`;
  const page = await link.visit(browser, clock + box.html);
  const waits = [];
  for (const query of queries) {
    const before = link.transfers.length;
    await enter(page, query, pace && (() => pace(random())));
    const typed = performance.now();
    const waited = await page.waitForFunction(box.waited, query, { polling: 5 });
    waits.push(Number(await waited.jsonValue()));
    const files = listTransfers(link.transfers.slice(before), typed);
    if (flags.files) console.log(`${box.name}, ${query}, ${waits.at(-1)?.toFixed()} ms: ${files}`);
  }
  await page.close();
  return { kB: link.kilobytes("sent"), requests: link.transfers.length, "wait, ms": mean(waits) };
}

const boxes = BOXES.filter(({ name }) => name === (flags.only ?? name));
const bundles = flags.bundles ?? (await folder());
for (const box of boxes) {
  if (!existsSync(join(bundles, box.name))) await box.build(site, join(bundles, box.name));
}
await layRuntime(join(bundles, "wavetop"));
const link = await serveCounted(bundles, { roundTripMs: 100, bitsASecond: Infinity });
const browser = await launchChromium();
const rows: (string | number)[][] = [];

async function compare(name: string, measure: (box: Box) => Promise<Record<string, number>>) {
  const figures = [];
  for (const box of boxes) figures.push(await measure(box));
  const [ours = {}, theirs = {}] = figures;
  for (const [measure, value] of Object.entries(ours)) {
    const other = theirs[measure] ?? NaN;
    rows.push([name, measure, value, other, (value / other).toFixed(2)]);
  }
}

for (const [name, pace] of Object.entries(PACES)) {
  await compare(name, (box) => visit(box, pace ? queries : queries.slice(0, 1), pace));
}
const edited = await editedCopy(site, join(bundles, "wavetop"), queries[0] ?? "");
await compare("a sentence added", async (box) => {
  const rebuilt = join(await folder(), box.name);
  await box.build(edited, rebuilt);
  return changes(join(bundles, box.name), rebuilt);
});
printTable(`Chromium ${browser.version()}`, ["", "", "Wavetop", "Pagefind", "ratio"], rows);
await browser.close();
link.close();
