// What a site's owner uploads again after a small edit.

import { cp, readdir, readFile, writeFile } from "node:fs/promises";
import { join, relative } from "node:path";
import { folder, wavetop } from "../../tests/browser/harness/project.ts";

/** A copy of a site with one more sentence on the page that a bundle of it finds first. */
export async function editedCopy(site: string, bundle: string, query: string): Promise<string> {
  const [{ id }] = JSON.parse(await wavetop("search", bundle, query, "--json")).hits;
  const copy = join(await folder(), "site");
  await cp(site, copy, { recursive: true, verbatimSymlinks: true });
  const sentence = "<p>This sentence was added to see how much of the index has to change.</p>";
  const page = await readFile(join(copy, id), "utf8");
  await writeFile(join(copy, id), page.replace(/<p[ >](?<=<\/h1>.*)/s, `${sentence}$&`));
  return copy;
}

/** How much of the bundle `after` is not in `before` under the same name. */
export async function changes(before: string, after: string): Promise<Record<string, number>> {
  const entries = await readdir(after, { recursive: true, withFileTypes: true });
  const paths = entries.filter((it) => it.isFile()).map((it) => join(it.parentPath, it.name));
  let [files, bytes] = [0, 0];
  for (const path of paths) {
    const now = await readFile(path);
    const then = await readFile(join(before, relative(after, path))).catch(() => undefined);
    if (!then?.equals(now)) [files, bytes] = [files + 1, bytes + now.length];
  }
  return { "files changed": files, "% of all": (100 * files) / paths.length, kB: bytes / 1000 };
}
