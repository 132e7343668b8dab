// Wavetop beside Pagefind on a folder of HTML pages: the build, the bundle, and ten hits with
// excerpts in Chromium, cold and warm.
//
//   npm run ts -- benches/browser/sites.ts SITE [--queries FILE] [--sizes-only] [--files]

import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { Page } from "playwright-core";
import { launchChromium } from "../../tests/browser/harness/browsers.ts";
import { binary, folder, layRuntime, run } from "../../tests/browser/harness/project.ts";
import { drawQueries, readQueries } from "./inputs.ts";
import { INSTANT, listTransfers, type Speed, serveCounted } from "./link.ts";
import { pagefindBinary } from "./pagefind.ts";
import { median, printTable } from "./report.ts";

declare global {
  /** The excerpts of the first ten hits, from the engine that the page has started. */
  var excerpts: (query: string) => Promise<string[]>;
}

interface Engine {
  name: string;
  build(site: string, output: string): string[];
  /** Runs in the page. */
  start(script: string): Promise<void>;
}

const SLOW: Speed = { roundTripMs: 150, bitsASecond: 1_600_000 };

const ENGINES: Engine[] = [
  {
    name: "wavetop",
    build: (site, output) => [binary, "build", site, "-o", output, "--web"],
    async start(script) {
      const { open }: typeof import("../../www/client/index.ts") = await import(script);
      const index = await open();
      globalThis.excerpts = async (query) =>
        (await index.search(query)).hits.map((hit) => hit.excerpt);
    },
  },
  {
    name: "pagefind",
    build: (site, output) => [pagefindBinary, "--site", site, "--output-path", output],
    async start(script) {
      const pagefind = await import(script);
      globalThis.excerpts = async (query) => {
        const results: { data(): Promise<{ excerpt: string }> }[] = (await pagefind.search(query))
          .results;
        return Promise.all(results.slice(0, 10).map(async (hit) => (await hit.data()).excerpt));
      };
    },
  },
];

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    queries: { type: "string" },
    "sizes-only": { type: "boolean" },
    files: { type: "boolean" },
  },
});
const [site = ""] = positionals;
if (!site) throw new Error("name a folder of HTML pages");

async function filesBelow(path: string): Promise<string[]> {
  const entries = await readdir(path, { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile());
  return files.map((entry) => join(entry.parentPath, entry.name)).sort();
}

async function siteQueries(): Promise<string[]> {
  if (flags.queries) return readQueries(flags.queries);
  const texts = [];
  for (const file of (await filesBelow(site)).filter((name) => name.endsWith(".html"))) {
    texts.push((await readFile(file, "utf8")).replace(/<[^>]*>|&\w+;/g, " "));
  }
  return drawQueries(texts, 15);
}

async function measureBuild(engine: Engine, output: string) {
  const usage = join(await folder(), "usage");
  await run("/usr/bin/time", ["-f", "%e %M", "-o", usage, ...engine.build(site, output)]);
  if (engine.name === "wavetop") await layRuntime(output);
  const [seconds = 0, kibibytes = 0] = (await readFile(usage, "utf8")).split(" ").map(Number);
  const files = await Promise.all((await filesBelow(output)).map((file) => stat(file)));
  return {
    "build, s": seconds,
    "build, peak MB": (kibibytes * 1024) / 1e6,
    "bundle, files": files.length,
    "bundle, MB": files.reduce((sum, file) => sum + file.size, 0) / 1e6,
  };
}

/** The median time of a query that the page has answered before. */
async function warmTime(page: Page, query: string): Promise<number> {
  const times = await page.evaluate(async (query) => {
    const times = [];
    for (let round = 0; round < 11; round++) {
      const start = performance.now();
      await excerpts(query);
      times.push(performance.now() - start);
    }
    return times;
  }, query);
  return median(times);
}

/** A new visitor's first search, and then the same search again. */
async function measureVisit(engine: Engine, query: string) {
  const page = await link.visit(browser);
  const start = await page.evaluate(() => performance.now());
  await page.evaluate(engine.start, `/${engine.name}/${engine.name}.js`);
  const [hits, end] = await page.evaluate(
    async (query) => [(await excerpts(query)).length, performance.now()] as const,
    query,
  );
  if (flags.files) console.log(`${engine.name}, ${query}: ${listTransfers(link.transfers)}`);
  const sizes = {
    hits,
    "cold requests": link.transfers.length,
    "cold kB": link.kilobytes("sent"),
    "cold kB, host without compression": link.kilobytes("plain"),
  };
  const times = !flags["sizes-only"] && {
    "first results, throttled, ms": end - start,
    "warm query, ms": await warmTime(page, query),
  };
  await page.close();
  return { ...sizes, ...times };
}

const queries = await siteQueries();
const bundles = await folder();
const figures: Record<string, number>[] = [];
for (const engine of ENGINES) figures.push(await measureBuild(engine, join(bundles, engine.name)));

const link = await serveCounted(bundles, flags["sizes-only"] ? INSTANT : SLOW);
const browser = await launchChromium();
for (const [position, engine] of ENGINES.entries()) {
  const visits: Record<string, number>[] = [];
  for (const query of queries) visits.push(await measureVisit(engine, query));
  const medians = Object.keys(visits[0] ?? {}).map((name) => [
    name,
    median(visits.map((visit) => visit[name] ?? NaN)),
  ]);
  figures[position] = { ...figures[position], ...Object.fromEntries(medians) };
}
const title = `Chromium ${browser.version()}, medians of ${queries.length} queries`;
await browser.close();
link.close();

const [ours = {}, theirs = {}] = figures;
const rows = Object.entries(ours).map(([name, value]) => {
  const other = theirs[name] ?? NaN;
  return [name, value, other, (value / other).toFixed(2)];
});
printTable(title, ["", "Wavetop", "Pagefind", "ratio"], rows);
