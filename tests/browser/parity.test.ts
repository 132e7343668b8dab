// The WebAssembly engine on a web bundle gives what the native one gives on a native index.

import assert from "node:assert/strict";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { after, test } from "node:test";
import type { Results, SearchOptions } from "../../www/client/index.ts";
import { launchChromium } from "./harness/browsers.ts";
import { articles, FIELD_FLAGS, word } from "./harness/corpus.ts";
import { serve } from "./harness/host.ts";
import { buildBundle, folder, recordsFile, root, startServer, wavetop } from "./harness/project.ts";
import { BLANK_SITE, Tab } from "./harness/tab.ts";

const browser = await launchChromium();
after(() => browser.close());

/** A search's hits and all else, or its error. The count of states depends on the chunks' size. */
function outcome(search: Promise<Results>) {
  return search.then(
    ({ states: _, ...results }) => results,
    ({ code, message, position }) => ({ code, message, position }),
  );
}

/** Indexes the records twice, and opens the bundle in one tab and the native server in another. */
async function bothEngines(
  context: { after(done: () => unknown): void },
  records: object[],
  flags: string[],
) {
  const [input, site, native] = [
    await recordsFile(records),
    await folder(BLANK_SITE),
    await folder(),
  ];
  const bundle = join(site, "wavetop");
  await Promise.all([
    buildBundle(input, bundle, ...flags),
    wavetop("build", input, "-o", native, ...flags),
  ]);
  const [host, server] = [await serve(site), await startServer(native)];
  const [wasm, remote] = [await Tab.visit(browser, host.url), await Tab.visit(browser, host.url)];
  context.after(() =>
    Promise.all([wasm.page.close(), remote.page.close(), host.close(), server.close()]),
  );
  await wasm.open();
  await remote.open(server.url);

  /** Asserts that both give the same, and tells how many hits that is. */
  const compare = async (query: string, options: SearchOptions = {}) => {
    const [actual, expected] = await Promise.all(
      [wasm, remote].map((tab) => outcome(tab.search(query, options))),
    );
    assert.deepEqual(actual, expected, `${query} with ${JSON.stringify(options)}`);
    return actual && "hits" in actual ? actual.hits.length : 0;
  };
  return { wasm, remote, bundle, host, compare };
}

const QUERIES = [
  `log ${word(40)} ${word(700)}`,
  '"of the" tree',
  `"the of the" +index -${word(20)}`,
  "runs connections serach",
];

const SCORERS: SearchOptions["scorer"][] = [
  "wavetop",
  { k1: 2, document: "ln(1 + year)" },
  "bm25",
  { name: "bm25", k1: 0.9, b: 0.4 },
  "bm25-lucene",
  "tfidf",
  { name: "lmds", mu: 700 },
  "freq",
  { formula: "sqrt(tf) * ln(N / df) / (1 + 0.01 * len)", document: "-0.1 * ln(len)" },
];

const FEATURES: SearchOptions[] = [
  { mode: "and" },
  { k: 7, offset: 5, excerpts: false, correct: false },
  { k: 0 },
  { prefix: true },
  { mwe: true, mweThreshold: 1.1 },
  { explain: true, weights: { title: 5, heading: 1, body: 0.5 } },
  { filters: { shelf: ["north", "east"] }, counts: true },
  { sort: { field: "year", descending: true } },
  { ranges: { year: [1995, null] }, language: "en", literal: true },
  { ranges: { year: "..2001.5" }, weights: { pair: 2, all: 0, form: 1 } },
  { algorithm: "exhaustive" },
  { estimator: "size", leaves: true },
];

const LAYOUTS = [
  ["full"],
  ["full", "--shard-tokens", "15000"],
  ["d"],
  ["dr"],
  ["dr", "--max-phrase", "2"],
  ["d1r1"],
];

for (const analyzer of ["text", "plain"]) {
  for (const layout of LAYOUTS) {
    test(`the ${analyzer} analyzer with layout ${layout.join(" ")}`, async (context) => {
      const flags = [...FIELD_FLAGS, "--analyzer", analyzer, "--layout", ...layout];
      const { compare } = await bothEngines(context, articles(300), flags);
      for (const scorer of SCORERS) {
        const hits = await Promise.all(QUERIES.map((query) => compare(query, { scorer })));
        assert.equal(hits[0], 10, `hits for ${JSON.stringify(scorer)}`);
      }
      for (const options of FEATURES)
        await Promise.all(QUERIES.map((query) => compare(query, options)));
    });
  }
}

test("a search gives what the command line prints, and so do stats", async (context) => {
  const { wasm, bundle } = await bothEngines(context, articles(300), FIELD_FLAGS);
  const query = '"of the" log';
  const printed = await wavetop("search", bundle, query, "--json", "--explain", "--scorer", "lmds");
  assert.deepEqual(
    await wasm.search(query, { explain: true, scorer: "lmds" }),
    JSON.parse(printed),
  );
  const stats = JSON.parse(await wavetop("stats", bundle, "--json"));
  assert.deepEqual(await wasm.page.evaluate(() => index.stats), stats);

  const server = await startServer(bundle);
  context.after(server.close);
  const body = JSON.stringify({ query, trace: true });
  const answer = await fetch(new URL("search", server.url), { method: "POST", body });
  const traced = await wasm.search(query, { trace: true });
  assert.ok(traced.trace?.length);
  assert.deepEqual(traced, await answer.json());
});

test("bad options are refused alike, and documents are the same", async (context) => {
  const { wasm, remote, compare } = await bothEngines(context, articles(20), FIELD_FLAGS);
  const refused: [object, string][] = [
    [{ scorer: "bm26" }, "option"],
    [{ scorer: { b: 1.5 } }, "option"],
    [{ scorer: { k1: -1 } }, "option"],
    [{ scorer: { name: "lmds", mu: 0 } }, "option"],
    [{ scorer: { k1: NaN } }, "option"],
    [{ scorer: { k2: 1 } }, "option"],
    [{ scorer: { formula: "tf +* 2" } }, "formula"],
    [{ k: -1 }, "option"],
    [{ k: 1.5 }, "option"],
    [{ k: "3" }, "option"],
    [{ k: 1e15 }, "limit"],
    [{ mode: "xor" }, "option"],
    [{ limit: 3 }, "option"],
    [{ toString: 3 }, "option"],
    [{ weights: { titel: 3 } }, "option"],
    [{ sort: { field: "year", up: true } }, "option"],
    [{ timeout: -1 }, "option"],
    [{ timeout: 0 }, "interrupted"],
    [{ filters: { shelf: "north" } }, "option"],
    [{ sort: { field: "colour" } }, "option"],
  ];
  for (const tab of [wasm, remote]) {
    for (const [options, code] of refused) {
      await assert.rejects(
        tab.search("log", options),
        { name: "WavetopError", code },
        JSON.stringify(options),
      );
    }
    await assert.rejects(tab.search("log ".repeat(20_000)), { code: "limit" });
    const documents = await tab.page.evaluate(() =>
      Promise.all(["s1-3", "nothing"].map((id) => index.document(id))),
    );
    const { id, url, title, text, shelf } = articles(20)[3] ?? assert.fail();
    assert.deepEqual(documents, [{ id, url, title, text, meta: { shelf } }, null]);
  }
  await assert.rejects(wasm.search("log", { k: 3, prefix: 1 as never }), { message: /`prefix`/ });
  await assert.rejects(wasm.search("log", { k: 1.5 }), { message: /`k`.*1\.5/ });
  await compare("log", { scorer: { formula: "tf +* 2" } });
  for (const query of ["", "  ", '"', "zzzzzzzz", "\u0000"]) assert.equal(await compare(query), 0);
});

test("both have the same defaults, which change nothing when given", async (context) => {
  const { wasm, remote } = await bothEngines(context, articles(20), FIELD_FLAGS);
  const read = (tab: Tab) => tab.page.evaluate(() => index.defaults);
  const defaults = await read(wasm);
  assert.equal(defaults?.k, 10);
  assert.deepEqual(defaults, await read(remote));
  assert.deepEqual(await wasm.search("the log", defaults), await wasm.search("the log"));
});

test("both read a formula's numbers to the same bits", async (context) => {
  const { compare } = await bothEngines(context, articles(20), []);
  const halfway = "1.00000000000000011102230246251565404236316680908203125";
  for (const number of [halfway, `${halfway}1`, "1.2345678901234567e-300*1e300", "5.", ".5E+1"]) {
    assert.equal(await compare("the", { scorer: { formula: number } }), 10, number);
  }
  for (const number of [".", "1e", "1.2.3", "1e999", "0x10"]) {
    assert.equal(await compare("the", { scorer: { formula: number } }), 0, number);
  }
});

test("a name that objects inherit is a name like any other", async (context) => {
  const records = [{ id: "a", text: "log", shelf: "__proto__" }];
  const { wasm } = await bothEngines(context, records, ["--filter-field", "shelf"]);
  const counts = await wasm.page.evaluate(async () => {
    return JSON.stringify((await index.search("log", { counts: true })).counts);
  });
  assert.equal(counts, '{"shelf":{"__proto__":1}}');
});

/** Language, text, and a query in another case, form or spelling. */
const SCRIPTS = [
  ["de", "Die Straßen der Häuser", "STRASSEN häuser"],
  ["fr", "Les élèves et le cœur", "e\u0301le\u0300ves CŒUR"],
  ["tr", "İstanbul ışıkları", "İSTANBUL ışıkları"],
  ["el", "ΟΔΥΣΣΕΥΣ και οδός", "Οδυσσευς ΟΔΌΣ"],
  ["ru", "Ёлки и книги", "ёлки КНИГИ"],
  ["ar", "الكِتَاب في المكتبة", "الكتاب المكتبة"],
  ["hi", "हिन्दी किताबें", "हिन्दी किताबें"],
  ["ja", "東京都の検索エンジン ｶﾀｶﾅ", "検索 ｶﾀｶﾅ 東京都の検索エンジン"],
  ["zh", "全文搜索引擎 𠀀𠀁", "搜索 全文搜索引擎 𠀀𠀁"],
  ["ko", "한국어 검색", "한국어"],
  ["th", "ภาษาไทย ง่าย", "ภาษาไทย"],
  ["en", 'ﬁne Ｗｉｄｅ 😀 readFileSync 𐐀𐐁 <b>\\"', "ﬁne wide 𐐨𐐩 file"],
] as const;

for (const analyzer of ["text", "plain"]) {
  test(`the ${analyzer} analyzer treats every script alike`, async (context) => {
    const records = SCRIPTS.map(([language, text]) => ({
      id: language,
      language,
      title: text,
      text,
    }));
    const { compare } = await bothEngines(context, records, ["--analyzer", analyzer]);
    for (const [, text, query] of SCRIPTS) {
      assert.ok(await compare(query), query);
      assert.ok(await compare(`"${text.replace('"', "")}"`), text);
      await compare(Array.from(query).slice(0, 3).join(""), { prefix: true });
    }
  });
}

test("every language's stemmer stems as the native one, and only loads when needed", async (context) => {
  const runtime = await readdir(join(root, "build-tools/builder/runtime"));
  const languages = runtime.flatMap((file) => file.match(/^stem-(\w+)\.wasm$/)?.[1] ?? []);
  const text = "nation kitab libro книг βιβλ كتاب किताब";
  const records = languages.map((language) => ({ id: language, language: codeOf(language), text }));
  const { compare, host } = await bothEngines(context, records, []);
  const stemmers = () => host.requests.filter((path) => path.includes("stem-"));

  assert.equal(await compare("nation"), 10);
  assert.deepEqual(stemmers(), []);
  const forms =
    "nations nationen nationer nationale kitablar libros librorum книгами βιβλία الكتاب किताबें";
  const hits = await Promise.all(
    forms.split(" ").map((form) => compare(form, { k: 50, correct: false })),
  );
  assert.ok(hits.filter((count) => count > 0).length > 6, `hits: ${hits}`);
  assert.equal(stemmers().length, languages.length);
});

/** The ISO 639-1 code of a Snowball language. */
function codeOf(language: string): string | undefined {
  const names = new Intl.DisplayNames("en", { type: "language" });
  const letters = Array.from("abcdefghijklmnopqrstuvwxyz");
  const codes = letters.flatMap((first) => letters.map((second) => first + second));
  if (language === "sesotho") return "st";
  return codes.find(
    (code) =>
      names.of(code)?.toLowerCase() === language && Intl.getCanonicalLocales(code)[0] === code,
  );
}
