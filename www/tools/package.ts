// Makes the npm package from the committed runtime, and prints the path of its tarball.
//
//   npm run package [-- FOLDER]

import { execSync } from "node:child_process";
import { copyFile, mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Plugin } from "esbuild";
import { EMBEDDED, NOTICES, packagedComponent, STRINGS } from "../ui/bundle.ts";
import { bundle, www } from "./bundle.ts";

const root = resolve(www, "..");
const runtime = process.env.WAVETOP_RUNTIME ?? join(root, "build-tools/builder/runtime");
const output = resolve(process.argv[2] ?? join(root, "target/npm"));
const contents = join(output, "package");

/** Writes the engine as a module, and gives the plugin that points the client to it. */
async function embedRuntime(): Promise<Plugin> {
  const engine = await readFile(join(runtime, "wavetop.wasm.bin"), "base64");
  await writeFile(join(contents, "engine.js"), `export default "${engine}";\n`);
  const worker = JSON.stringify(await readFile(join(runtime, "wavetop-worker.js"), "utf8"));
  const embedded = `export const loadEngine = () => import("./engine.js"), worker = ${worker};`;
  return {
    name: "embedded runtime",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^\.\/runtime\.ts$/ }, () => ({ path: join(www, "package/runtime.ts") }));
      onResolve({ filter: /^\.\/engine\.js$/ }, () => ({ external: true }));
      onResolve({ filter: /^wavetop:embedded$/ }, ({ path }) => ({ path, namespace: "made" }));
      onLoad({ filter: /^/, namespace: "made" }, () => ({ contents: embedded }));
    },
  };
}

async function writeManifest(): Promise<void> {
  const cargo = await readFile(join(root, "Cargo.toml"), "utf8");
  const field = (name: string) => cargo.match(new RegExp(`^${name} = "(.*)"`, "m"))?.[1];
  const manifest = {
    name: "wavetop",
    version: field("version"),
    description: "Search in a browser or in Node.js, with the ranking chosen for each query",
    license: field("license"),
    type: "module",
    engines: { node: ">=20.16" },
    exports: {
      ".": { types: "./types/client/index.d.ts", default: "./wavetop.js" },
      "./ui": { types: "./types/ui/index.d.ts", default: "./wavetop-ui.js" },
    },
    sideEffects: ["./wavetop-ui.js"],
  };
  await writeFile(join(contents, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
}

await rm(contents, { recursive: true, force: true });
await mkdir(contents, { recursive: true });
await writeManifest();
const plugins = [await embedRuntime()];
const client = await bundle("client/index.ts", { format: "esm", plugins, define: EMBEDDED });
await writeFile(join(contents, "wavetop.js"), client);
await writeFile(join(contents, "wavetop-ui.js"), await packagedComponent());
for (const file of [STRINGS, NOTICES]) await copyFile(join(runtime, file), join(contents, file));
await copyFile(join(www, "package/README.md"), join(contents, "README.md"));
for (const file of (await readdir(root)).filter((name) => name.startsWith("LICENSE"))) {
  await copyFile(join(root, file), join(contents, file));
}
execSync(`npx tsc -p www/package --outDir "${contents}/types"`, { cwd: root, stdio: "inherit" });
const tarball = execSync("npm pack --silent ./package", { cwd: output, encoding: "utf8" });
console.log(join(output, tarball.trim()));
