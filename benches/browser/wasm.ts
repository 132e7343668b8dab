// The same BM25 queries in Chromium and natively with AVX2, one thread each, all data loaded.
//
//   npm run ts -- benches/browser/wasm.ts DOCUMENTS [--queries FILE]

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { launchChromium } from "../../tests/browser/harness/browsers.ts";
import { folder, wavetop } from "../../tests/browser/harness/project.ts";
import { prepareCollection } from "./collection.ts";
import { mean, median, printTable } from "./report.ts";

/** Passes over the queries. Each query's fastest counts, as in the native benchmarks. */
const PASSES = 8;
const PLAIN = ["--analyzer", "plain"];

process.env.WAVETOP_CPU = "avx2";
const { queries, records, host } = await prepareCollection(...PLAIN);
const repeated = Array.from({ length: PASSES }, () => queries).flat();
const fastest = (times: number[]) =>
  queries.map((_, query) => Math.min(...times.filter((_, at) => at % queries.length === query)));

const work = await folder({ topics: repeated.map((query, id) => `${id}\t${query}\n`).join("") });
await wavetop("build", records, "-o", join(work, "index"), ...PLAIN);

async function nativeTimes(mode: string): Promise<number[]> {
  const files = ["--topics", join(work, "topics"), "--timings", join(work, "timings")];
  await wavetop("run", join(work, "index"), ...files, "--mode", mode);
  const lines = (await readFile(join(work, "timings"), "utf8")).trim().split("\n");
  return lines.map((line) => Number(line.split("\t")[1]));
}

/** Runs in the page: each search's microseconds inside the module, and around `search`. */
async function browserTimes([script, mode, queries]: [string, "or" | "and", string[]]) {
  let inside = 0;
  const instantiate = WebAssembly.instantiate;
  WebAssembly.instantiate = (async (module: WebAssembly.Module, imports: WebAssembly.Imports) => {
    const { exports } = await instantiate(module, imports);
    const search = (...given: unknown[]) => {
      const start = performance.now();
      const answer = (exports.search as (...given: unknown[]) => unknown)(...given);
      inside += performance.now() - start;
      return answer;
    };
    return { exports: { ...exports, search } };
  }) as unknown as typeof instantiate;

  const { open }: typeof import("../../www/client/index.ts") = await import(script);
  const index = await open(undefined, { worker: false, cacheBytes: Infinity });
  const times = { module: [] as number[], search: [] as number[] };
  for (const query of queries) {
    inside = 0;
    const start = performance.now();
    // The best ten are ranked, as by `run`, which reads no records. Only the last one's is read here.
    await index.search(query, { mode, excerpts: false, offset: 9, k: 1 });
    times.search.push(1000 * (performance.now() - start));
    times.module.push(1000 * inside);
  }
  return times;
}

const browser = await launchChromium();
const rows = [];
for (const mode of ["or", "and"] as const) {
  const native = fastest(await nativeTimes(mode));
  const page = await browser.newPage();
  await page.goto(host.url);
  const job: Parameters<typeof browserTimes>[0] = ["/wavetop/wavetop.js", mode, repeated];
  const { module, search } = await page.evaluate(browserTimes, job);
  await page.close();
  const runs = {
    "native `run`": native,
    "the module": fastest(module),
    "all of `search`": fastest(search),
  };
  for (const [name, times] of Object.entries(runs)) {
    rows.push([mode, name, mean(times), median(times), (mean(times) / mean(native)).toFixed(2)]);
  }
}
const title = `Chromium ${browser.version()}, ${queries.length} queries, k = 10`;
printTable(title, ["mode", "", "mean, µs", "median, µs", "mean to native"], rows);
await browser.close();
await host.close();
