// The tarball from `npm pack`, installed in a project outside the checkout.

import assert from "node:assert/strict";
import { cp, readFile } from "node:fs/promises";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { build, createServer } from "vite";
import { launchChromium } from "./harness/browsers.ts";
import { folder, root, run, wavetop } from "./harness/project.ts";
import { buildSite, hostFor, QUERY } from "./harness/site.ts";

const app = await folder({
  "package.json": '{ "type": "module" }',
  "index.html": '<wavetop-search></wavetop-search><script type="module" src="/main.ts"></script>',
  "main.ts": `
    import { open, type Results } from "wavetop";
    import { build } from "wavetop/build";
    import "wavetop/ui";
    const built = await build([{ id: "owl", text: "Owls" }]);
    document.title = (await built.search("owl")).hits[0]?.id ?? "";
    built.close();
    // As a program for commit 45a9b4e has it. Never change this.
    export async function firstRelease(file: Blob, signal: AbortSignal): Promise<string[]> {
      const index = await open(file, { worker: false, cacheBytes: 1 << 20 });
      const { hits, elements, corrections, total } = await index.search("wave", {
        k: 2, offset: 1, mode: "and", scorer: { name: "bm25", k1: 1, b: 0.5 }, prefix: true, mwe: false,
        mweThreshold: 10, correct: true, weights: { title: 3, heading: 2, body: 1 }, filters: {}, counts: true,
        excerpts: true, explain: true, trace: false, algorithm: "greedy", estimator: "size", leaves: false, signal,
      });
      const stored = await index.document(hits[0].id, { signal });
      index.close();
      return [stored?.title, hits[0].excerpt, hits[0].explanation?.parts[0].tf, elements[0].df, corrections.length + 1, total].map(String);
    }
    const old = await firstRelease(await (await fetch("/articles.wavetop")).blob(), new AbortController().signal);
    if (old.some((value) => ["", "undefined"].includes(value))) throw new Error(old.join());
    const index = await open("/articles.wavetop");
    const results: Results = await index.search(${JSON.stringify(QUERY)}, { k: 10 });
    const stemmed = await index.search("waving", { correct: false });
    document.body.appendChild(document.createElement("pre")).textContent =
      JSON.stringify([results, stemmed.hits.length]);
    // @ts-expect-error: the types are real ones.
    export const wrong = () => index.search("log", { mode: "xor" });`,
  "build.js": `
    import { build } from "wavetop/build";
    const index = await build([{ id: "a", text: "Owls hunt." }, new File(["# Larks"], "b.md")]);
    console.log((await index.search("owl lark")).hits.map((hit) => hit.id).sort().join());`,
  "search.js": `
    import { openAsBlob } from "node:fs";
    process.on("warning", (warning) => { throw warning; });
    const [from, source] = process.argv.slice(2);
    const { open } = await import(from);
    const index = await open(source?.endsWith(".wavetop") ? await openAsBlob(source) : source);
    // Many downloads at once must not look like a leak of listeners.
    await index.search(${JSON.stringify(QUERY)}, { k: 100 });
    const stemmed = await index.search("waving", { correct: false });
    console.log(JSON.stringify([await index.search(${JSON.stringify(QUERY)}), stemmed.hits.length]));`,
});

const pack = async () => run("npm", ["run", "--silent", "package", "--", await folder()], root);
const [browser, site, tarball] = await Promise.all([launchChromium(), buildSite(), pack()]);
after(() => browser.close());
await run("npm", ["install", "--offline", "--no-audit", tarball.trim()], app);
await cp(site.bundle, join(app, "public/wavetop"), { recursive: true });
await wavetop("export", site.bundle, "-o", join(app, "public/articles.wavetop"));
const expected = [site.expected, 10];

test("in Node.js, on a folder, a file and a host", async (context) => {
  const host = await hostFor(context, site.bundle);
  const script = pathToFileURL(join(site.bundle, "wavetop.js")).href;
  const cases = [
    ["wavetop", "public/wavetop"],
    ["wavetop", "public/articles.wavetop"],
    ["wavetop", host.url],
    [script],
  ];
  for (const args of cases) {
    assert.deepEqual(
      JSON.parse(await run(process.execPath, ["search.js", ...args], app)),
      expected,
    );
  }
});

test("it builds in Node.js", async () => {
  assert.equal(await run(process.execPath, ["build.js"], app), "a,b.md\n");
});

test("it carries the third-party notices", async () => {
  const notices = await readFile(join(app, "node_modules/wavetop/THIRD-PARTY-NOTICES.txt"), "utf8");
  assert.match(notices, /wasm-bindgen/);
});

test("its types pass strict checking", async () => {
  const flags = ["--noEmit", "--strict", "--module", "nodenext", "--lib", "es2022,dom", "main.ts"];
  assert.equal(await run(join(root, "node_modules/.bin/tsc"), flags, app), "");
});

async function assertAppWorks(url: string): Promise<void> {
  const page = await browser.newPage();
  await page.goto(url);
  assert.deepEqual(JSON.parse(await page.locator("body > pre").innerText()), expected);
  assert.equal(await page.title(), "owl");
  assert.equal(page.workers().length, 1);
  await page.locator("wavetop-search input").first().fill("wave");
  await page.locator("wavetop-search mark").first().waitFor();
  await page.close();
}

test("in a Vite app, built", async (context) => {
  await build({ root: app, logLevel: "error" });
  await assertAppWorks((await hostFor(context, join(app, "dist"))).url);
});

test("in a Vite app, under its development server", async (context) => {
  const server = await createServer({
    root: app,
    logLevel: "error",
    server: { host: "127.0.0.1", port: 0 },
  });
  context.after(() => server.close());
  await server.listen();
  await assertAppWorks(server.resolvedUrls?.local[0] ?? "");
});
