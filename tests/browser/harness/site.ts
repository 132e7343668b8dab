// A site with an index, built once for each test file and served anew for each test.

import { join } from "node:path";
import type { TestContext } from "node:test";
import type { Browser } from "playwright-core";
import type { Results } from "../../../www/client/index.ts";
import { articles } from "./corpus.ts";
import { type Host, serve } from "./host.ts";
import { buildBundle, folder, recordsFile, wavetop } from "./project.ts";
import { BLANK_SITE, Tab } from "./tab.ts";

/** A query that needs chunks of words, of phrases and of text. */
export const QUERY = '"of the" wave cedi';

/** A blank page with an index of articles at `wavetop/`. */
export interface Site {
  folder: string;
  bundle: string;
  /** The native answer to {@link QUERY}. */
  expected: Results;
}

/** Builds a site. Each seed gives other articles. */
export async function buildSite(seed = 1, ...flags: string[]): Promise<Site> {
  const site = await folder(BLANK_SITE);
  const bundle = join(site, "wavetop");
  await buildBundle(await recordsFile(articles(1500, seed)), bundle, ...flags);
  const expected = JSON.parse(await wavetop("search", bundle, QUERY, "--json"));
  return { folder: site, bundle, expected };
}

/** Serves a folder until the test ends. */
export async function hostFor(context: TestContext, path: string, headers = {}): Promise<Host> {
  const host = await serve(path, headers);
  context.after(() => host.close());
  return host;
}

/** Opens a tab until the test ends, which fails if the page had an error that nothing caught. */
export async function tabFor(context: TestContext, browser: Browser, url: string, script?: string) {
  const tab = await Tab.visit(browser, url, script);
  context.after(async () => {
    await tab.page.close();
    if (tab.uncaught[0]) throw tab.uncaught[0];
  });
  return tab;
}

/** The chunks that a host has been asked for. */
export function chunkRequests(host: Host): string[] {
  return host.requests.filter((path) => path.includes("/data/"));
}
