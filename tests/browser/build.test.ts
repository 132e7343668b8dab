// Building in the browser: `build()`, and a visitor's own files on the search page.

import assert from "node:assert/strict";
import { cp, readFile } from "node:fs/promises";
import { join } from "node:path";
import { after, test } from "node:test";
import type { Page } from "playwright-core";
import type { Results } from "../../www/client/index.ts";
import { launchChromium, launchFirefox } from "./harness/browsers.ts";
import { articles } from "./harness/corpus.ts";
import { folder, recordsFile, root, wavetop } from "./harness/project.ts";
import { assertAccessible, eventually, host, titles, visit } from "./harness/visitor.ts";

type Builder = typeof import("../../www/build/index.ts");

const searchPage = `${host.url}wavetop/`;
const script = `${searchPage}wavetop-build.js`;
const browsers = { Chromium: await launchChromium(), Firefox: await launchFirefox() };
after(() => Promise.all(Object.values(browsers).map((browser) => browser.close())));

const own = await folder({
  "notes/Neap.md": "A [neap tide](../ebb.md) is small.",
  "ebb.md": "# Ebb\n\nThe tide falls.",
  "photo.jpg": "",
});
for (const name of ["libreoffice.docx", "owner-password.pdf"]) {
  await cp(join(root, "build-tools/readers/tests/files", name), join(own, "papers", name));
}

async function nativeHits(input: string, query: string): Promise<Results["hits"]> {
  const index = await folder();
  await wavetop("build", input, "-o", index);
  return JSON.parse(await wavetop("search", index, query, "--json")).hits;
}

/** Only Chromium can be handed a real drop, so Firefox gets one of entries that the test makes. */
async function dropOwnFolder(page: Page, name: string): Promise<void> {
  if (name === "Chromium") {
    const session = await page.context().newCDPSession(page);
    const data = { items: [], files: [own], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "dragOver", "drop"] as const) {
      await session.send("Input.dispatchDragEvent", { type, x: 300, y: 300, data });
    }
    return;
  }
  const names = [
    "ebb.md",
    "notes/Neap.md",
    "papers/libreoffice.docx",
    "papers/owner-password.pdf",
    "photo.jpg",
  ];
  const files = await Promise.all(
    names.map(async (name) => [name, [...(await readFile(join(own, name)))]] as const),
  );
  await page.evaluate((files) => {
    const entries = files.map(([name, bytes]) => ({
      isFile: true,
      fullPath: `/own/${name}`,
      file: (give: (file: File) => void) => give(new File([new Uint8Array(bytes)], name)),
    }));
    const readEntries = (give: (some: unknown[]) => void) => give(entries.splice(0, 2));
    const top = {
      isDirectory: true,
      name: "own",
      fullPath: "/own",
      createReader: () => ({ readEntries }),
    };
    const dataTransfer = { types: ["Files"], items: [{ webkitGetAsEntry: () => top }] };
    dispatchEvent(Object.assign(new Event("drop"), { dataTransfer }));
  }, files);
}

for (const [name, browser] of Object.entries(browsers)) {
  test(`${name} searches a dropped folder of Markdown, Word and PDF with the native hits`, async () => {
    const page = await browser.newPage();
    await page.goto(searchPage);
    await page.getByText("32 documents").waitFor({ state: "attached" });
    await dropOwnFolder(page, name);
    await page.getByText("1 file was left out").waitFor();
    await page.locator("[part=input]").fill("spring tide ");
    const expected = await nativeHits(own, "spring tide");
    assert.equal(expected.length, 4);
    await eventually(
      () => titles(page),
      expected.map((hit) => hit.title),
    );
  });

  test(`${name} builds records as the command line does`, async () => {
    const records = articles(300).map(({ id, title, text }) => ({ id, title, text }));
    const page = await browser.newPage();
    await page.goto(searchPage);
    const { hits, progress } = await page.evaluate(
      async ({ script, records }) => {
        const { build }: Builder = await import(script);
        const progress: number[] = [];
        const index = await build(records, {
          onProgress: ({ documents }) => progress.push(documents),
        });
        return { hits: (await index.search('wave "of the"')).hits, progress };
      },
      { script, records },
    );
    assert.deepEqual(hits, await nativeHits(await recordsFile(records), 'wave "of the"'));
    assert.deepEqual([hits.length, progress[0], progress.at(-1)], [10, 0, 300]);
  });
}

test("searching never loads the builder", async (t) => {
  const page = await visit(t, "about:blank");
  const asked: string[] = [];
  page.on("request", (request) => asked.push(request.url()));
  await page.goto(`${searchPage}?q=lighthouse`);
  await eventually(() => titles(page), ["Brief", "Essay"]);
  assert.deepEqual(
    asked.filter((url) => url.includes("wavetop-build")),
    [],
  );
});

test("pasted text is indexed without a request that carries it, and can be saved", async (t) => {
  const page = await visit(t, searchPage);
  const methods = new Set<string>();
  page.on("request", (request) => methods.add(request.method()));
  await page.getByRole("button", { name: "Search your own files…" }).click();
  await assertAccessible(page);
  await page.getByLabel("Or paste text").fill("Owls hunt at night.\n\nLarks sing at dawn.");
  await page.getByRole("button", { name: "Index the text" }).click();
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Save the index" }).click();
  const file = join(await folder(), "pasted.wavetop");
  await (await download).saveAs(file);
  const { hits }: Results = JSON.parse(await wavetop("search", file, "lark", "--json"));
  assert.deepEqual([hits.map((hit) => hit.id), [...methods]], [["Paragraph 2"], ["GET"]]);
  await assertAccessible(page);
});

test("a build can be aborted, and refuses what it cannot do", async (t) => {
  const page = await visit(t, searchPage);
  const outcomes = await page.evaluate(async (script) => {
    const { build }: Builder = await import(script);
    const stop = new AbortController();
    const record = { id: "a", text: "owl" };
    const attempts = [
      () =>
        build([record], { signal: stop.signal, onProgress: ({ done }) => done && stop.abort() }),
      () => build([record, record]),
      () => build([new File([new Uint8Array(257 << 20)], "huge.txt")]),
      () => build([record], { colour: "red" } as object),
      () => build([]),
    ];
    const outcomes = [];
    for (const attempt of attempts) outcomes.push(await attempt().then(() => "built", String));
    return outcomes;
  }, script);
  [
    /AbortError/,
    /two documents have the id "a"/,
    /257 MiB.*`wavetop build`/,
    /colour/,
    /no documents/,
  ].forEach((cause, at) => {
    assert.match(outcomes[at] ?? "", cause);
  });
});
