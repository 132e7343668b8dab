// The JavaScript API: lazy loading, the cache, cancellation, sources and offline use.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readdir, readFile, stat } from "node:fs/promises";
import type { ServerResponse } from "node:http";
import { join } from "node:path";
import { after, type TestContext, test } from "node:test";
import { launchChromium, launchFirefox } from "./harness/browsers.ts";
import { articles, word } from "./harness/corpus.ts";
import { buildBundle, folder, recordsFile, root, wavetop } from "./harness/project.ts";
import { buildSite, chunkRequests, hostFor, QUERY, tabFor } from "./harness/site.ts";

const [browser, site] = await Promise.all([launchChromium(), buildSite()]);
after(() => browser.close());
await wavetop("export", site.bundle, "-o", join(site.folder, "articles.wavetop"));

/** The browser's own cache would hide what the client fetches twice. */
async function visit(context: TestContext) {
  const host = await hostFor(context, site.folder, { "cache-control": "no-store" });
  return { host, tab: await tabFor(context, browser, host.url) };
}

test("a query fetches only its own chunks, and each of them once", async (context) => {
  const { host, tab } = await visit(context);
  await tab.open();
  assert.equal(chunkRequests(host).length, 1, "opening reads the head alone");
  await tab.search(QUERY, { excerpts: false });
  const withoutText = chunkRequests(host).length;
  const answers = await Promise.all([tab.search(QUERY), tab.search(QUERY)]);
  assert.deepEqual([...answers, await tab.search(QUERY)], Array(3).fill(site.expected));

  const fetched = chunkRequests(host);
  assert.equal(new Set(fetched).size, fetched.length);
  assert.ok(fetched.length >= withoutText);
  assert.ok(fetched.length < (await readdir(join(site.bundle, "data"))).length / 3);
  assert.equal(tab.page.workers().length, 1);
});

test("the engine, the worker and the manifest load together, and so do chunks", async (context) => {
  const { host, tab } = await visit(context);
  /** Answers nothing until this many requests wait, so fetching by turns would never end. */
  const answerOnceWaiting = (count: number) => {
    const waiting: ((handled: boolean) => void)[] = [];
    host.intercept = () =>
      new Promise((resolve) => {
        if (waiting.push(resolve) >= count) for (const release of waiting) release(false);
      });
  };
  answerOnceWaiting(3);
  await tab.open();
  answerOnceWaiting(2);
  assert.deepEqual(await tab.search(QUERY), site.expected);
});

test("an excerpt does not cost the download of a long page", async (context) => {
  const texts = articles(2000).map((article) => article.text);
  texts.splice(1000, 0, "a needle in the haystack");
  const bundle = await folder();
  await buildBundle(await recordsFile([{ id: "long", text: texts.join("\n") }]), bundle);
  const host = await hostFor(context, bundle);
  const tab = await tabFor(context, browser, `${host.url}wavetop.json`, "wavetop.js");
  await tab.open();
  assert.match(
    (await tab.search("needle")).hits[0]?.excerpt ?? "",
    /<mark>needle<\/mark> in the haystack/,
  );
  const files = await Promise.all(chunkRequests(host).map((path) => stat(join(bundle, path))));
  assert.ok(files.reduce((sum, file) => sum + file.size, 0) < texts.join("").length / 10);
});

test("the cache keeps to its bound, dropping the least recently used chunks", async (context) => {
  const { host, tab } = await visit(context);
  await tab.open(undefined, { cacheBytes: 150_000 });
  await tab.search("wave", { k: 1 });
  const inUse = chunkRequests(host);
  host.requests.length = 0;
  for (let step = 0; step < 30; step++) {
    await tab.search(word(100 + (step % 15)), { k: 3 });
    await tab.search("wave", { k: 1 });
  }
  const later = chunkRequests(host);
  assert.ok(new Set(later).size < later.length, "some chunks were dropped and fetched again");
  assert.deepEqual(
    later.filter((path) => inUse.includes(path)),
    [],
  );

  await tab.open(undefined, { cacheBytes: 0 });
  const queries = [QUERY, "tree", QUERY, word(50), QUERY];
  const answers = await Promise.all(queries.map((query) => tab.search(query)));
  assert.deepEqual([answers[0], answers[2], answers[4]], Array(3).fill(site.expected));
  await assert.rejects(tab.open(undefined, { cacheBytes: -1 }), { code: "option" });
});

for (const [how, expected] of [
  ["abort", "AbortError"],
  ["close", "closed"],
] as const) {
  test(`${how} rejects a search at once and ends its downloads`, async (context) => {
    const { host, tab } = await visit(context);
    await tab.open();
    const stalled = new Promise<ServerResponse>((resolve) => {
      host.intercept = (_, response) => {
        resolve(response);
        return true;
      };
    });
    const search = await tab.page.evaluateHandle((query) => {
      const controller = new AbortController();
      return {
        controller,
        ended: index.search(query, { signal: controller.signal }).catch((error) => error),
      };
    }, QUERY);
    const dropped = once(await stalled, "close");
    const workerEnded = how === "close" && tab.page.workers()[0]?.waitForEvent("close");
    const reason = await search.evaluate(async ({ controller, ended }, how) => {
      if (how === "abort") controller.abort();
      else index.close();
      const error = await ended;
      return error instanceof client.WavetopError ? error.code : error.name;
    }, how);
    assert.equal(reason, expected);
    await Promise.all([dropped, workerEnded]);

    host.intercept = undefined;
    if (how === "abort") assert.deepEqual(await tab.search(QUERY), site.expected);
    else await assert.rejects(tab.search(QUERY), { code: "closed" });
  });
}

test("a timeout stops a search under way in the worker, and the next one works", async (context) => {
  const { tab } = await visit(context);
  await tab.open();
  const query = Array.from({ length: 200 }, (_, rank) => word(rank)).join(" ");
  const scorer = { formula: Array(20).fill("ln(1 + tf * len)").join(" + ") };
  const costly = { scorer, leaves: true, k: 1000, excerpts: false };
  const { hits } = await tab.search(query, costly);
  await assert.rejects(tab.search(query, { ...costly, timeout: 1 }), { code: "interrupted" });
  assert.deepEqual((await tab.search(query, { ...costly, timeout: Infinity })).hits, hits);
  assert.equal(tab.page.workers().length, 1);
});

test("a keystroke that replaces a search takes over its downloads", async (context) => {
  const { host, tab } = await visit(context);
  await tab.open();
  const results = await tab.page.evaluate(async (query) => {
    const controller = new AbortController();
    const replaced = index.search(query, { signal: controller.signal }).catch(() => {});
    await new Promise((resolve) => setTimeout(resolve, 5));
    controller.abort();
    return (await Promise.all([index.search(query), replaced]))[0];
  }, QUERY);
  assert.deepEqual(results, site.expected);
  assert.equal(new Set(chunkRequests(host)).size, chunkRequests(host).length);
});

test("pages join up without repeats or gaps, even among equal scores", async (context) => {
  const { tab } = await visit(context);
  await tab.open();
  const options = { scorer: "freq", excerpts: false } as const;
  const { hits } = await tab.search(word(200), { ...options, k: 10_000 });
  const paged = [];
  for (let more = true; more; ) {
    const page = await tab.search(word(200), { ...options, k: 7, offset: paged.length });
    paged.push(...page.hits);
    more = page.more;
  }
  assert.ok(hits.length > 50);
  assert.deepEqual(paged, hits);
});

test("a one-file index opens from a URL, a File, a Blob or bytes, with or without a worker", async (context) => {
  const { tab } = await visit(context);
  const answers = await tab.page.evaluate(async (query) => {
    const blob = await (await fetch("articles.wavetop")).blob();
    const buffer = await blob.arrayBuffer();
    const padded = new Uint8Array(await new Blob(["pad", blob]).arrayBuffer()).subarray(3);
    const url = new URL("articles.wavetop", location.href);
    const sources = [url, URL.createObjectURL(blob), new File([blob], "any"), blob, buffer, padded];
    const search = async (source: (typeof sources)[number], position: number) =>
      (await client.open(source, { worker: position % 2 === 0 })).search(query);
    return Promise.all(sources.map(search));
  }, QUERY);
  assert.deepEqual(answers, Array(6).fill(site.expected));
  assert.equal(tab.page.workers().length, 3);
});

test("a one-file index brings its own stemmer", async (context) => {
  const bundle = await folder();
  await buildBundle(await recordsFile([{ id: "de", text: "Das Paket" }]), bundle, "--lang", "de");
  await wavetop("export", bundle, "-o", join(site.folder, "german.wavetop"));
  const { tab } = await visit(context);
  await tab.open("german.wavetop");
  assert.equal((await tab.search("Paketen", { correct: false })).hits[0]?.id, "de");
});

test("a one-file index that is cut or altered gives the right answer or a typed error", async (context) => {
  const { tab } = await visit(context);
  const { length } = await readFile(join(site.folder, "articles.wavetop"));
  const outcomes = await tab.page.evaluate(
    async ({ query, length }) => {
      const whole = new Uint8Array(await (await fetch("articles.wavetop")).arrayBuffer());
      const places = [
        0,
        9,
        11,
        40,
        900,
        ...Array.from({ length: 25 }, (_, step) => Math.floor(length * 0.8 ** (step + 1))),
      ];
      const flipped = places.map((place) => whole.with(place, ~(whole[place] ?? 0)));
      const outcomes = [];
      for (const bytes of [
        ...flipped,
        ...[0, 5, 100, length - 1].map((end) => whole.subarray(0, end)),
      ]) {
        const search = client.open(bytes, { worker: false }).then((index) => index.search(query));
        outcomes.push(
          await search.catch((error) =>
            error instanceof client.WavetopError ? error.code : `${error}`,
          ),
        );
      }
      return outcomes;
    },
    { query: QUERY, length },
  );
  for (const outcome of outcomes)
    if (outcome !== "damaged") assert.deepEqual(outcome, site.expected);
  assert.deepEqual(outcomes.slice(-4), Array(4).fill("damaged"));
});

test("arguments of the wrong kind are typed errors", async (context) => {
  const { tab } = await visit(context);
  await tab.open();
  const codes = await tab.page.evaluate(() => {
    const cycle = { scorer: {} };
    cycle.scorer = cycle;
    const calls = [
      client.open(42 as never),
      index.search(undefined as never),
      index.search("log", cycle),
      index.search("log", { filters: new Map() as never }),
      index.document(7 as never),
    ];
    return Promise.all(calls.map((call) => call.catch((error) => error.code)));
  });
  assert.deepEqual(codes, Array(5).fill("option"));
  await assert.rejects(tab.open("nowhere/"), {
    code: "not-found",
    message: /nowhere\/wavetop\.json/,
  });
});

test("after cacheAll a site works without a network, and a later build replaces the copy", async (context) => {
  const { host, tab } = await visit(context);
  const cacheAll = () =>
    tab.page.evaluate(async () => {
      const reports: { done: number; total: number }[] = [];
      await index.cacheAll({ onProgress: (progress) => reports.push(progress) });
      const stored = await (await caches.open((await caches.keys())[0] ?? "")).keys();
      return { last: reports.at(-1), stored: stored.length };
    });
  await tab.open();
  await cacheAll();
  const later = await buildSite(2);
  host.folder = later.folder;
  const { last, stored } = await cacheAll();
  assert.deepEqual(last, { done: stored, total: stored });

  const manual = await readFile(join(root, "docs/hosting.md"), "utf8");
  const script = manual.match(/```js\n(addEventListener\("fetch".*?)```/s)?.[1] ?? assert.fail();
  host.intercept = (path, response) =>
    path === "/worker.js" &&
    Boolean(response.writeHead(200, { "content-type": "text/javascript" }).end(script));
  await tab.page.evaluate(async () => {
    await navigator.serviceWorker.register("/worker.js");
    await navigator.serviceWorker.ready;
  });
  await host.close();

  await tab.open();
  assert.deepEqual(await tab.search(QUERY), later.expected, "in the open page");
  for (const address of ["wavetop/", "wavetop/index.html"]) {
    await tab.page.goto(`${host.url}${address}?q=wave`);
    await tab.page.locator("[part=hit]").first().waitFor();
  }
  await tab.importClient("wavetop.js");
  await tab.open();
  assert.deepEqual(
    await tab.search(QUERY),
    later.expected,
    "in a page that the service worker supplied",
  );
  assert.equal((await tab.search("waving", { correct: false })).hits.length, 10);
});

test("the main path in Firefox", async (context) => {
  const firefox = await launchFirefox();
  const host = await hostFor(context, site.folder);
  const tab = await tabFor(context, firefox, host.url).finally(() =>
    context.after(() => firefox.close()),
  );
  for (const source of [undefined, "articles.wavetop"]) {
    await tab.open(source);
    assert.deepEqual(await tab.search(QUERY), site.expected);
  }
  const printed = await wavetop(
    "search",
    site.bundle,
    "waving tables",
    "--scorer",
    "tfidf",
    "--json",
  );
  assert.deepEqual(await tab.search("waving tables", { scorer: "tfidf" }), JSON.parse(printed));
  assert.ok(host.requests.includes("/wavetop/wavetop-worker.js"));
});
