// Bundles the component and the pages, for the runtime's folder and for the npm package.

import { createHash } from "node:crypto";
import { readFile, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Plugin } from "esbuild";
import { bundle, www } from "./bundle.ts";

/** The builder replaces this by the files that an offline export carries. */
const FILES_PLACEHOLDER = "<!--wavetop:files-->";
/** The licences of what the runtime holds. `cargo xtask wasm` writes them first. */
export const NOTICES = "THIRD-PARTY-NOTICES.txt";
export const CLIENT = { "client/index.ts": "./wavetop.js" };
const FOR_PAGES = { ...CLIENT, "build/index.ts": "./wavetop-build.js" };
/** For scripts that are not files of a web bundle: see `client/renewal.ts`. */
export const EMBEDDED = { EMBEDDED: "true" };

/** Every language's strings, which only a page that is not in English loads. */
export const STRINGS = "wavetop-strings.js";
/** The code for the attribute `also`, which only a page that has it loads. */
export const ALSO = "wavetop-also.js";
const FOR_COMPONENT = {
  ...CLIENT,
  "ui/translations/index.ts": `./${STRINGS}`,
  "ui/several-indexes.ts": `./${ALSO}`,
};

/** wavetop-ui.js for the npm package. */
export function packagedComponent(): Promise<string> {
  return script("ui/index.ts", FOR_COMPONENT, EMBEDDED);
}

/** Writes wavetop-ui.js, the search page, the playground and the offline export's template to `outDir`. */
export async function bundlePages(outDir: string): Promise<void> {
  const component = { "ui/index.ts": "./wavetop-ui.js" };
  const files = {
    "wavetop-ui.js": script("ui/index.ts", FOR_COMPONENT),
    [STRINGS]: bundle("ui/translations/index.ts", { format: "esm", charset: "utf8" }),
    [ALSO]: bundle("ui/several-indexes.ts", { format: "esm" }),
    "wavetop-build.js": script("build/index.ts", CLIENT),
    "page.js": script("ui/pages/main.ts", { ...FOR_PAGES, ...component }),
    "page-in-place.js": bundle("ui/pages/in-place.ts", { format: "iife" }),
    "page.css": styles("ui/pages/page.css", ["logo.svg"]),
    "index.html": source("ui/pages/index.html"),
    "playground.js": script("playground/main.ts", FOR_PAGES),
    "playground.css": styles("playground/playground.css", ["logo.svg"]),
    "playground.html": source("playground/playground.html"),
    "logo.svg": source("ui/pages/logo.svg"),
    "offline.html": offlinePage(await readFile(join(outDir, NOTICES), "utf8")),
  };
  await Promise.all(
    Object.entries(files).map(async ([name, text]) => writeFile(join(outDir, name), await text)),
  );
}

function source(path: string): Promise<string> {
  return readFile(join(www, path), "utf8");
}

/** A style sheet, with each image inlined unless it is `external`. */
async function styles(entry: string, external: string[] = []): Promise<string> {
  const sheet = await bundle(entry, { external, loader: { ".svg": "dataurl" } });
  return sheet + fallbacks(sheet);
}

/** What a minified sheet needs in Safari before 17.5: no `light-dark()`, and no second text in `content`. */
function fallbacks(sheet: string): string {
  const without = (test: string, feature: RegExp, plain: string, more = "") => {
    const rules = [...sheet.matchAll(/([^{}]+)\{([^{}]*)\}/g)].flatMap(
      ([, selector, body = ""]) => {
        const using = body.split(";").filter((declaration) => declaration.match(feature));
        return using.length ? `${selector}{${using.join(";").replace(feature, plain)}}` : [];
      },
    );
    return rules.length ? `@supports not (${test}){${rules.join("")}${more}}` : "";
  };
  return (
    without(
      "color:light-dark(red,red)",
      /light-dark\(([^,]+),[^)]+\)/g,
      "$1",
      "*{color-scheme:light!important}",
    ) + without('content:""/""', /" ?\/ ?""/g, '"')
  );
}

/** A module, which imports each of `shared` from the file that it maps to instead of holding a copy. */
export function script(
  entry: string,
  shared: Record<string, string>,
  define = {},
  plugins: Plugin[] = [],
): Promise<string> {
  const files = new Map(Object.entries(shared).map(([module, file]) => [join(www, module), file]));
  const plugin: Plugin = {
    name: "wavetop",
    setup(bundler) {
      bundler.onResolve({ filter: /\.ts$/ }, ({ resolveDir, path }) => {
        const file = files.get(resolve(resolveDir, path));
        return file ? { path: file, external: true } : undefined;
      });
      bundler.onLoad({ filter: /\.css$/ }, async ({ path }) => ({
        contents: await styles(path),
        loader: "text",
      }));
    },
  };
  return bundle(entry, { format: "esm", plugins: [plugin, ...plugins], define });
}

/** The search page with all that it needs inside, under a policy that lets it reach no network. */
async function offlinePage(notices: string): Promise<string> {
  const code = await script("ui/pages/offline.ts", {}, EMBEDDED);
  const style = await styles("ui/pages/page.css");
  const logo = encodeURIComponent(await source("ui/pages/logo.svg"));
  const hash = (text: string) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  const policy = `default-src 'none'; script-src ${hash(code)} 'wasm-unsafe-eval'; style-src ${hash(style)}; img-src data:`;
  const edits: [RegExp, string][] = [
    [
      /<meta name="wavetop-index".*>/,
      `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
    ],
    [/<!-- A host.*id="add-slash".*?<\/script>\s*/s, ""],
    [/"logo\.svg"/, `"data:image/svg+xml,${logo}"`],
    [/<a id="playground".*>/, ""],
    [/(?<=<p id="starting">).*(?=<\/p>)/, "Loading the index. This page needs JavaScript."],
    [
      /<\/body>/,
      `<script type="text/plain" id="notices">${notices}</script>${FILES_PLACEHOLDER}</body>`,
    ],
    [/<link rel="stylesheet".*>/, `<style>${style}</style>`],
    [/<script type="module".*>/, `<script type="module">${code}</script>`],
  ];
  return edits.reduce(
    (page, [pattern, replacement]) => {
      if (!pattern.test(page)) throw new Error(`index.html no longer matches ${pattern}`);
      return page.replace(pattern, () => replacement);
    },
    await source("ui/pages/index.html"),
  );
}
