// How often a page comes first when its exact title is the query, for Wavetop and for Pagefind,
// each with its default settings and its own client in Chromium.
//
//     npm run ts -- benches/quality/titles.ts SITE

import { cp, readdir } from "node:fs/promises";
import { join } from "node:path";
import { launchChromium } from "../../tests/browser/harness/browsers.ts";
import { serve } from "../../tests/browser/harness/host.ts";
import { buildBundle, folder, run } from "../../tests/browser/harness/project.ts";

const PAGEFIND = "pagefind@1.6.0";

interface Page {
  path: string;
  title: string;
}

/** In the browser: the pages whose `<title>` no other page has. */
async function uniquelyTitled(paths: string[]): Promise<Page[]> {
  const pages: Page[] = [];
  for (const path of paths) {
    const html = await (await fetch(`/${path}`)).text();
    const { title } = new DOMParser().parseFromString(html, "text/html");
    pages.push({ path, title: title.replace(/\s+/g, " ").trim() });
  }
  const isUnique = ({ title }: Page) => pages.filter((page) => page.title === title).length === 1;
  return pages.filter((page) => page.title && isUnique(page));
}

/** In the browser: the path of Wavetop's first hit for each query. */
async function wavetopFirsts([client, ...queries]: string[]): Promise<string[]> {
  const index = await (await import(String(client))).open();
  const firsts: string[] = [];
  for (const query of queries) {
    firsts.push((await index.search(query, { k: 1, excerpts: false })).hits[0]?.id ?? "");
  }
  return firsts;
}

/** In the browser: the same for Pagefind. */
async function pagefindFirsts([client, ...queries]: string[]): Promise<string[]> {
  const pagefind = await import(String(client));
  const firsts: string[] = [];
  for (const query of queries) {
    const url: string = (await (await pagefind.search(query)).results[0]?.data())?.url ?? "";
    firsts.push(decodeURI(url).replace(/\/$/, "/index.html").slice(1));
  }
  return firsts;
}

const source = process.argv[2];
if (!source) throw new Error("name the folder of a built site");
const site = await folder();
await cp(source, site, { recursive: true });
await run("npx", ["--yes", PAGEFIND, "--site", site]);
await buildBundle(source, join(site, "wavetop"));

const host = await serve(site);
const browser = await launchChromium();
try {
  const tab = await browser.newPage();
  const paths = (await readdir(source, { recursive: true })).filter((path) => /\.html$/.test(path));
  await tab.goto(host.url + paths[0]);
  const pages = await tab.evaluate(uniquelyTitled, paths);
  console.log("| system | first | of | share |\n|---|---|---|---|");
  for (const [name, search, client] of [
    ["Wavetop", wavetopFirsts, "/wavetop/wavetop.js"],
    [PAGEFIND, pagefindFirsts, "/pagefind/pagefind.js"],
  ] as const) {
    const firsts = await tab.evaluate(search, [client, ...pages.map((page) => page.title)]);
    const found = pages.filter((page, at) => firsts[at] === page.path).length;
    const share = ((100 * found) / pages.length).toFixed(1);
    console.log(`| ${name} | ${found} | ${pages.length} | ${share}% |`);
  }
} finally {
  await browser.close();
  await host.close();
}
