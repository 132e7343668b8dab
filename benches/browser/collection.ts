// What the benchmarks on a file of documents share: their arguments, a bundle and its host.

import { join } from "node:path";
import { parseArgs } from "node:util";
import { serve } from "../../tests/browser/harness/host.ts";
import { buildBundle, folder, recordsFile } from "../../tests/browser/harness/project.ts";
import { drawQueries, readDocuments, readQueries } from "./inputs.ts";

/** With these a page's clock ticks every 5 µs, not every 100. */
const ISOLATION = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

/** Reads `DOCUMENTS [--queries FILE]`, and serves a bundle built with these flags at /wavetop/. */
export async function prepareCollection(...buildFlags: string[]) {
  const options = { queries: { type: "string" } } as const;
  const { values, positionals } = parseArgs({ allowPositionals: true, options });
  if (!positionals[0]) throw new Error("name a file of TREC documents or JSON Lines");
  const documents = await readDocuments(positionals[0]);
  const texts = documents.map((document) => document.text);
  const queries = values.queries ? await readQueries(values.queries) : drawQueries(texts, 300);

  const records = await recordsFile(documents);
  const site = await folder({ "index.html": "<title>Benchmark</title>" });
  await buildBundle(records, join(site, "wavetop"), ...buildFlags);
  return { documents, queries, records, host: await serve(site, ISOLATION) };
}
