// Wavetop beside Pagefind on a manual, each with its default settings.

import { cp, readdir, readFile } from "node:fs/promises";
import { basename } from "node:path";
import type { Browser } from "playwright-core";
import { serve } from "../../tests/browser/harness/host.ts";
import { folder, run } from "../../tests/browser/harness/project.ts";
import { pagefindBinary } from "../browser/pagefind.ts";
import { mean } from "../browser/report.ts";

/** The judgments come from these pages, which would answer every query. */
const INDEX_PAGE = /^(bookindex\.html$|genindex)/;

/** A query and its right links, as `page` or `page#anchor`. */
export interface Judged {
  query: string;
  links: string[];
}

/** An engine's first ten hits, each as the links that it offers into one page. */
type Hits = string[][];

/** Reads lines of an id, a query and its right links, with tabs between the three. */
export async function readJudged(file: string): Promise<Judged[]> {
  const lines = (await readFile(file, "utf8")).trimEnd().split(/\r?\n/);
  return lines.map((line, at) => {
    const [, query, links] = line.split("\t");
    if (!query || !links) throw new Error(`${file}:${at + 1}: expected id<TAB>query<TAB>links`);
    return { query, links: links.split(" ") };
  });
}

/** Indexes a site with both engines. */
export async function openManual(source: string, binary: string, browser: Browser) {
  const [site, index] = [await folder(), await folder()];
  await cp(source, site, { recursive: true, filter: (path) => !INDEX_PAGE.test(basename(path)) });
  const pages = (await readdir(site, { recursive: true })).filter((path) => /\.html$/.test(path));
  await run(binary, ["build", site, "-o", index, "--no-config"]);
  await run(pagefindBinary, ["--site", site]);
  const host = await serve(site);
  const tab = await browser.newPage();
  await tab.goto(host.url);

  async function wavetopHits(query: string): Promise<Hits> {
    const hits: { url: string; section?: { url: string } }[] = JSON.parse(
      await run(binary, ["search", index, "--json", "--", query]),
    ).hits;
    return hits.map((hit) => [hit.section?.url ?? hit.url]);
  }

  return {
    /** Each page whose `<title>` no other page has, as the right answer to that title. */
    async titles(): Promise<Judged[]> {
      const titles = await tab.evaluate(titlesOf, pages);
      return pages
        .map((page, at) => ({ query: titles[at] ?? "", links: [page] }))
        .filter(({ query }) => query && titles.indexOf(query) === titles.lastIndexOf(query));
    },
    search: {
      Wavetop: wavetopHits,
      Pagefind: (query: string) => tab.evaluate(pagefindHits, query),
    },
    close: host.close,
  };
}

/** How often and how early a right page comes, and how often that hit offers a right link. */
export async function measure(set: Judged[], search: (query: string) => Promise<Hits>) {
  const found: { rank: number; exact: boolean }[] = [];
  for (const { query, links } of set) {
    const hits = (await search(query)).map((hit) => hit.map(asLink));
    const at = hits.findIndex(([link = ""]) => links.map(pageOf).includes(pageOf(link)));
    const hit = hits[at];
    if (hit) found.push({ rank: at + 1, exact: hit.some((link) => links.includes(link)) });
  }
  return {
    mrr: found.reduce((sum, { rank }) => sum + 1 / rank, 0) / set.length,
    first: found.filter(({ rank }) => rank === 1).length / set.length,
    found: found.length / set.length,
    exact: mean(found.map(({ exact }) => Number(exact))),
  };
}

/** A hit's URL as the judgments write it. */
function asLink(url: string): string {
  const { pathname, hash } = new URL(url, "http://site/");
  return decodeURIComponent(pathname.replace(/\/$/, "/index.html").slice(1) + hash);
}

function pageOf(link: string): string {
  return link.replace(/#.*/, "");
}

/** Runs in the page. */
async function titlesOf(pages: string[]): Promise<string[]> {
  const titles = [];
  for (const page of pages) {
    const html = await (await fetch(`/${page}`)).text();
    const { title } = new DOMParser().parseFromString(html, "text/html");
    titles.push(title.replace(/\s+/g, " ").trim());
  }
  return titles;
}

/** Runs in the page. */
async function pagefindHits(query: string): Promise<Hits> {
  type Result = { data(): Promise<{ url: string; sub_results: { url: string }[] }> };
  const script = "/pagefind/pagefind.js";
  const results: Result[] = (await (await import(script)).search(query)).results;
  const pages = await Promise.all(results.slice(0, 10).map((result) => result.data()));
  return pages.map((page) => [page, ...page.sub_results].map(({ url }) => url));
}
