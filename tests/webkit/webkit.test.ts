// The element, the builder and the offline page in WebKitGTK, which shares Safari's engine.
// `.ci/other-systems webkit` runs this. Playwright cannot drive it, so WebDriver does.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { after, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { serve } from "../browser/harness/host.ts";
import { folder, wavetop } from "../browser/harness/project.ts";

const site = await folder({
  "index.html": "<!doctype html><title>Harbour</title><p>Boats lie here.</body>",
  "tides.html": "<!doctype html><title>Tides</title><p>Spring tides follow the syzygy.</body>",
});
await wavetop("build", site, "--web", "--inject");
const offline = join(await folder(), "offline.html");
await wavetop("export", join(site, "wavetop"), "-o", offline);
const host = await serve(site);

const probe = createServer().listen(0, "127.0.0.1");
await once(probe, "listening");
const { port } = probe.address() as AddressInfo;
await once(probe.close(), "close");
const driver = spawn("WebKitWebDriver", [`--port=${port}`], { stdio: "ignore" });

async function ask(path: string, body?: object, method = body ? "POST" : "GET") {
  const reply = await fetch(`http://127.0.0.1:${port}/session${path}`, {
    method,
    body: JSON.stringify(body),
  });
  const { value } = await reply.json();
  if (!reply.ok) throw new Error(JSON.stringify(value));
  return value;
}

async function until<T>(read: () => Promise<T>): Promise<T> {
  for (let tries = 0; tries < 300; tries++) {
    const value = await read().catch(() => undefined);
    if (value) return value;
    await setTimeout(100);
  }
  return read();
}

const session = `/${(await until(() => ask("", { capabilities: {} }))).sessionId}`;
after(async () => {
  await ask(session, undefined, "DELETE");
  driver.kill();
  await host.close();
});

const run = (script: string) =>
  ask(`${session}/execute/sync`, { script: `return ${script}`, args: [] });
const part = (selector: string) =>
  `document.querySelector("wavetop-search").shadowRoot.querySelector("${selector}")`;

async function type(text: string): Promise<void> {
  const actions = [...text].flatMap((value) =>
    ["keyDown", "keyUp"].map((type) => ({ type, value })),
  );
  await ask(`${session}/actions`, { actions: [{ type: "key", id: "keys", actions }] });
}

/** A misspelled word, so that the corrections and the stemmer take part. */
async function findTides(): Promise<void> {
  await until(() => run(`(${part("input")}.focus(), ${part("input:focus")})`));
  await type("following syzygi");
  const marks = await until(() => run(`${part("[part=excerpt] mark + mark")}?.textContent`));
  assert.deepEqual([marks, await run(`${part("[part=title]")}.textContent`)], ["syzygy", "Tides"]);
}

test("the dialog finds a page and opens it", async () => {
  await ask(`${session}/url`, { url: host.url });
  await until(() => run(`(${part("[part=button]")}.click(), true)`));
  await findTides();
  if (process.env.SCREENSHOTS) {
    await writeFile(
      join(process.env.SCREENSHOTS, "webkit.png"),
      await ask(`${session}/screenshot`),
      "base64",
    );
  }
  await type("\ue007");
  assert.ok(await until(() => run('document.title === "Tides"')));
});

test("the offline page searches from a disk", async () => {
  await ask(`${session}/url`, { url: pathToFileURL(offline).href });
  await findTides();
});

test("`build` makes an index", async () => {
  await ask(`${session}/url`, { url: host.url });
  const found = await run(`import("${host.url}wavetop/wavetop-build.js")
    .then(({ build }) => build([{ id: "owls", text: "Owls hunt." }]))
    .then((index) => index.search("hunting")).then(({ hits }) => hits[0].excerpt)`);
  assert.equal(found, "Owls <mark>hunt</mark>.");
});
