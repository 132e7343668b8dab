// Indexes a site once Vite, VitePress or Astro has written it, and puts the search dialog on its pages.

import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { findBinary } from "./binary.ts";

interface VitePress {
  outDir: string;
  cleanUrls?: boolean;
  buildEnd?: (site: VitePress) => unknown;
}

/** The part of Vite's configuration that matters here. */
interface Config {
  root: string;
  build: { outDir: string; ssr?: unknown };
  vitepress?: VitePress;
}

/** A plug-in of Vite and an integration of Astro at once. */
export interface Plugin {
  name: string;
  apply: "build";
  configResolved(config: Config): void;
  closeBundle(error?: Error): void;
  hooks: { "astro:build:done"(build: { dir: URL }): void };
}

function index(folder: string, ...flags: string[]): void {
  execFileSync(
    findBinary(),
    ["build", folder, "-o", resolve(folder, "wavetop"), "--web", "--inject", ...flags],
    {
      stdio: "inherit",
    },
  );
}

/** Options come from `wavetop.toml`, if there is one. */
export default function wavetop(): Plugin {
  let ownOutput: string | undefined;
  let isHooked = false;
  return {
    name: "wavetop",
    apply: "build",
    configResolved({ root, build, vitepress }) {
      ownOutput = vitepress || build.ssr ? undefined : resolve(root, build.outDir);
      if (!vitepress || isHooked) return;
      // VitePress runs Vite twice, and writes its pages only afterwards.
      isHooked = true;
      const { buildEnd } = vitepress;
      vitepress.buildEnd = async (site) => {
        await buildEnd?.(site);
        index(site.outDir, ...(site.cleanUrls ? ["--clean-urls"] : []));
      };
    },
    closeBundle(error) {
      if (ownOutput && !error) index(ownOutput);
    },
    hooks: { "astro:build:done": ({ dir }) => index(fileURLToPath(dir)) },
  };
}
