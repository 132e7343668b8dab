// Runs esbuild with the settings that every script and style sheet shares.

import { resolve } from "node:path";
import { type BuildOptions, build } from "esbuild";

/** The folder of all browser sources. */
export const www = resolve(import.meta.dirname, "..");

/** The minified script of an entry point below `www`. */
export async function bundle(entry: string, options: BuildOptions): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [resolve(www, entry)],
    bundle: true,
    minify: true,
    target: "es2022",
    ...options,
    write: false,
  });
  return outputFiles.map((file) => file.text).join("");
}
