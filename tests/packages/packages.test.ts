// The npm tarballs and the wheel, as a site's owner uses them: outside the checkout, without Rust,
// and on the real generators. `cargo xtask check-packages` makes them and runs this.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { cp, readdir, symlink } from "node:fs/promises";
import { delimiter, join } from "node:path";
import { after, type TestContext, test } from "node:test";
import { promisify } from "node:util";
import { launchChromium } from "../browser/harness/browsers.ts";
import { folder, root } from "../browser/harness/project.ts";
import { hostFor } from "../browser/harness/site.ts";

const packages = join(root, "target/packages");
const made = async (ending: string) =>
  (await readdir(packages))
    .filter((name) => name.endsWith(ending))
    .map((name) => join(packages, name));

const HOME = "The harbour, and all about it.";
const TIDES = "Spring tides follow the syzygy.";
const html = (title: string, text: string) =>
  `<!doctype html><html lang=en><title>${title}</title><body><h1>${title}</h1><p>${text}</p></body></html>`;
const markdown = (folder: string) => ({
  [`${folder}/index.md`]: `# Harbour\n\n${HOME}`,
  [`${folder}/sea/tides.md`]: `# Tides\n\n${TIDES}`,
});
const pages = (folder: string, extension = "html") => ({
  [`${folder}/index.${extension}`]: html("Harbour", HOME),
  [`${folder}/sea/tides.${extension}`]: html("Tides", TIDES),
});

const home = await folder({
  "package.json": '{ "type": "module" }',
  ...pages("by-npm"),
  ...pages("by-pip"),
  ...pages("vite"),
  "vite/vite.config.js": `import wavetop from "wavetop/vite";
    export default { base: "/manual/", plugins: [wavetop()], build: { rollupOptions: { input: ["index.html", "sea/tides.html"] } } };`,
  ...markdown("vitepress"),
  "vitepress/.vitepress/config.js": `import wavetop from "wavetop/vite";
    export default { base: "/manual/", vite: { plugins: [wavetop()] } };`,
  ...pages("astro/src/pages", "astro"),
  "astro/astro.config.mjs": `import wavetop from "wavetop/vite";
    export default { base: "/manual/", integrations: [wavetop()] };`,
  ...markdown("mkdocs/docs"),
  "mkdocs/mkdocs.yml":
    "site_name: Harbour\ntheme: {name: mkdocs, highlightjs: false}\nplugins: [wavetop]",
  "sphinx/conf.py": 'extensions = ["wavetop.sphinx"]',
  "sphinx/index.rst": `Harbour\n=======\n\n${HOME}\n\n.. toctree::\n\n   sea/tides`,
  "sphinx/sea/tides.rst": `Tides\n=====\n\n${TIDES}`,
});

// A PATH of these alone has no Rust on it.
const tools = await folder();
for (const tool of ["node", "npm", "sh", "env"]) {
  const paths = (process.env.PATH ?? "").split(delimiter).map((path) => join(path, tool));
  await symlink(paths.find(existsSync) ?? tool, join(tools, tool));
}
const env = { ...process.env, ASTRO_TELEMETRY_DISABLED: "1", PATH: tools };

function run(where: string, program: string, ...words: string[]) {
  const path = ["node_modules/.bin", "python/bin"]
    .map((bin) => join(home, bin, program))
    .find(existsSync);
  return promisify(execFile)(path ?? program, words, { cwd: join(home, where), env });
}

await run(
  ".",
  "npm",
  "install",
  "--no-audit",
  ...(await made(".tgz")),
  "astro@5",
  "vite",
  "vitepress",
);
await promisify(execFile)("python3", ["-m", "venv", join(home, "python")]);
await run(".", "pip", "install", ...(await made(".whl")), "mkdocs", "sphinx");
const browser = await launchChromium();
after(() => browser.close());

/** Serves a built site below a path, and follows a hit. Says whether the browser kept the page. */
async function search(context: TestContext, output: string): Promise<{ isRouted: boolean }> {
  const top = await folder();
  await cp(join(home, output), join(top, "manual"), { recursive: true });
  const { url } = await hostFor(context, top);
  const page = await browser.newPage();
  context.after(() => page.close());
  await page.route(
    (address) => !address.href.startsWith(url),
    (route) => route.abort(),
  );
  await page.goto(`${url}manual/`, { waitUntil: "networkidle" });
  await page.evaluate("window.isKept = true");
  await page.locator("wavetop-search [part=button]").click();
  await page.keyboard.type("syzygy");
  await page.locator("wavetop-search [part=excerpt] mark").first().waitFor();
  assert.equal(await page.locator("[part=hit]").count(), 1);
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${output.split("/")[0]}.png`) });
  await page.keyboard.press("Enter");
  await page.waitForURL(/\/manual\/sea\/tides/);
  await page.getByRole("heading", { name: "Tides", level: 1 }).waitFor();
  await page.locator("wavetop-search dialog").waitFor({ state: "hidden" });
  return { isRouted: Boolean(await page.evaluate("window.isKept")) };
}

const WAYS: Record<string, [where: string, command: string, output: string]> = {
  npx: [".", "npm exec --offline wavetop -- build by-npm --web --inject", "by-npm"],
  "the wheel": [".", `${join(home, "python/bin/wavetop")} build by-pip --web --inject`, "by-pip"],
  Vite: ["vite", "vite build", "vite/dist"],
  VitePress: ["vitepress", "vitepress build", "vitepress/.vitepress/dist"],
  Astro: ["astro", "astro build", "astro/dist"],
  MkDocs: ["mkdocs", "mkdocs build --strict", "mkdocs/site"],
  Sphinx: ["sphinx", "sphinx-build -W . _build", "sphinx/_build"],
};

for (const [name, [where, command, output]] of Object.entries(WAYS)) {
  test(`a site by ${name} is searched below a path, also after a second build`, async (context) => {
    const [program = "", ...words] = command.split(" ");
    await run(where, program, ...words);
    await run(where, program, ...words);
    assert.deepEqual(await search(context, output), { isRouted: name === "VitePress" });
  });
}

test("a platform without a binary is told what there is", async () => {
  const script =
    'Object.defineProperty(process, "arch", { value: "s390x" }); await import("./node_modules/wavetop/command.js")';
  await assert.rejects(run(".", "node", "--input-type=module", "-e", script), {
    code: 1,
    stderr: /s390x, only for .*linux-x64/,
  });
});
