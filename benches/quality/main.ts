// Ranking quality: beside Pagefind on two manuals, and beside bm25s on two judged collections.
//
//   npm run ts -- benches/quality/main.ts DATA [--binary FILE] [--packages FOLDER] [--no-pagefind]

import { existsSync } from "node:fs";
import { mkdir, readdir, rename } from "node:fs/promises";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { launchChromium } from "../../tests/browser/harness/browsers.ts";
import { folder, root, run } from "../../tests/browser/harness/project.ts";
import { printTable } from "../browser/report.ts";
import { measure, openManual, readJudged } from "./manuals.ts";

const WORK = join(root, "benches/work");

/** A set is a file of DATA/manuals, but for `titles`, which the site itself gives. */
const MANUALS = [
  { name: "postgresql-doc-15", site: "postgresql-doc-15/html", sets: ["postgresql", "titles"] },
  { name: "python3.11-doc", site: "python3.11/html", sets: ["python-concepts", "python-api"] },
];

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    binary: { type: "string" },
    packages: { type: "string" },
    "no-pagefind": { type: "boolean" },
  },
});
const [data = ""] = positionals;
if (!existsSync(join(data, "manuals"))) {
  throw new Error("name a folder that holds manuals/, npl/ and cranfield/");
}

async function releaseBinary(): Promise<string> {
  await run("cargo", ["build", "--release", "-p", "wavetop", "--target-dir", "target"], root);
  return join(root, "target/release/wavetop");
}

/** The files of a Debian package, kept where the native benchmarks keep theirs. */
async function unpacked(name: string): Promise<string> {
  const files = resolve(flags.packages ?? join(WORK, "packages"), name);
  if (!existsSync(files)) {
    const [download, partial] = [await folder(), `${files}.partial`];
    await run("apt-get", ["download", name], download);
    await mkdir(partial, { recursive: true });
    await run("dpkg-deb", ["-x", ...(await readdir(download)), partial], download);
    await rename(partial, files);
  }
  return files;
}

async function compareOnManuals(binary: string): Promise<void> {
  const percent = (share: number) => `${(100 * share).toFixed(1)}%`;
  const engines = (["Wavetop", "Pagefind"] as const).slice(0, flags["no-pagefind"] ? 1 : 2);
  const rows = [];
  const browser = await launchChromium();
  for (const { name, site, sets } of MANUALS) {
    const source = join(await unpacked(name), "usr/share/doc", site);
    const manual = await openManual(source, binary, browser);
    for (const set of sets) {
      const file = join(data, "manuals", `${set}.tsv`);
      const judged = await (set === "titles" ? manual.titles() : readJudged(file));
      for (const engine of engines) {
        const { mrr, first, found, exact } = await measure(judged, manual.search[engine]);
        // Elsewhere an anchor marks an entry of the index, to which no hit is meant to link.
        const anchors = set === "python-api" ? percent(exact) : "";
        const shares = [percent(first), percent(found), anchors];
        rows.push([`\`${set}\``, judged.length, engine, mrr.toFixed(3), ...shares]);
      }
    }
    await manual.close();
  }
  await browser.close();
  const header = ["set", "queries", "engine", "MRR@10", "first", "in the top 10", "exact anchor"];
  printTable("Manuals", header, rows);
}

async function compareOnCollections(binary: string): Promise<void> {
  const environment = join(WORK, "python-quality");
  const python = join(environment, "bin/python");
  const beside = (name: string) => join(import.meta.dirname, name);
  if (!existsSync(python)) await run("python3", ["-m", "venv", environment]);
  await run(python, ["-m", "pip", "install", "--requirement", beside("requirements.txt")]);
  console.log(`\nJudged collections\n\n${await run(python, [beside("judged.py"), binary, data])}`);
}

const binary = flags.binary ? resolve(flags.binary) : await releaseBinary();
await compareOnManuals(binary);
await compareOnCollections(binary);
