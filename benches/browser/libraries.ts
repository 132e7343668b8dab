// Indexing, and warm queries without excerpts in Chromium, beside MiniSearch, FlexSearch and Orama.
//
//   npm run ts -- benches/browser/libraries.ts DOCUMENTS [--queries FILE]

import { join } from "node:path";
import { build } from "esbuild";
import { launchChromium } from "../../tests/browser/harness/browsers.ts";
import { prepareCollection } from "./collection.ts";
import { ENGINES } from "./libraries-page.ts";
import { mean, median, printTable } from "./report.ts";

const { documents, queries, host } = await prepareCollection();
await build({
  entryPoints: [join(import.meta.dirname, "libraries-page.ts")],
  outfile: join(host.folder, "page.js"),
  bundle: true,
  format: "esm",
});

const browser = await launchChromium();
const rows = [];
for (const name of Object.keys(ENGINES)) {
  const page = await browser.newPage();
  await page.goto(host.url);
  const { setUps, runs } = await page.evaluate(
    async ({ script, name, documents, queries }) => {
      const { measure }: typeof import("./libraries-page.ts") = await import(script);
      return measure(name, documents, queries);
    },
    { script: "/page.js", name, documents, queries },
  );
  await page.close();
  const times = runs.map((run) => run.time);
  rows.push([name, ...setUps, median(times), mean(times), mean(runs.map((run) => run.hits))]);
}
const title = `Chromium ${browser.version()}, ${documents.length} documents, ${queries.length} queries`;
printTable(title, ["", "set-up, ms", "again, ms", "median, ms", "mean, ms", "mean hits"], rows);
await browser.close();
await host.close();
