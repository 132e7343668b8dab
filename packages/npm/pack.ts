// Makes the npm package from the committed runtime, and prints the path of its tarball. Given a
// binary, it also makes the package of that platform, which by default is this machine's.
//
//   npm run package [-- FOLDER] [--binary FILE] [--platform linux-x64]

import { execSync } from "node:child_process";
import { chmod, copyFile, mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { build, type Plugin } from "esbuild";
import { bundle, www } from "../../www/tools/bundle.ts";
import {
  ALSO,
  CLIENT,
  EMBEDDED,
  NOTICES,
  packagedComponent,
  STRINGS,
  script,
} from "../../www/tools/bundle-ui.ts";
import { binaryIn, PLATFORMS } from "./binary.ts";

const root = resolve(www, "..");
const runtime = process.env.WAVETOP_RUNTIME ?? join(root, "build-tools/builder/runtime");
const here = import.meta.dirname;
const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: {
    binary: { type: "string" },
    platform: { type: "string", default: `${process.platform}-${process.arch}` },
  },
});
const output = resolve(positionals[0] ?? join(root, "target/npm"));
const contents = join(output, "package");
const cargo = await readFile(join(root, "Cargo.toml"), "utf8");
const [version, license] = ["version", "license"].map(
  (name) => cargo.match(new RegExp(`^${name} = "(.*)"`, "m"))?.[1],
);

/** Writes a program's WebAssembly as a module, and gives the plugin that points its script to it. */
async function embed(program: string): Promise<Plugin> {
  const base64 = await readFile(join(runtime, `${program}.wasm.bin`), "base64");
  await writeFile(join(contents, `${program}.wasm.js`), `export default "${base64}";\n`);
  const worker = JSON.stringify(await readFile(join(runtime, `${program}-worker.js`), "utf8"));
  const embedded = `export const load = () => import("./${program}.wasm.js"), worker = ${worker};`;
  return {
    name: "embedded runtime",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /\/runtime\.ts$/ }, () => ({ path: join(here, "runtime.ts") }));
      onResolve({ filter: /\.wasm\.js$/ }, () => ({ external: true }));
      onResolve({ filter: /^wavetop:embedded$/ }, ({ path }) => ({ path, namespace: "made" }));
      onLoad({ filter: /^/, namespace: "made" }, () => ({ contents: embedded }));
    },
  };
}

/** Has `fill` write a package's own files, and packs them with the licences. */
async function pack(manifest: object, fill: () => Promise<void>): Promise<void> {
  await rm(contents, { recursive: true, force: true });
  await mkdir(contents, { recursive: true });
  await writeFile(
    join(contents, "package.json"),
    `${JSON.stringify({ ...manifest, version, license }, null, 2)}\n`,
  );
  for (const file of (await readdir(root)).filter((name) => name.startsWith("LICENSE"))) {
    await copyFile(join(root, file), join(contents, file));
  }
  await fill();
  const tarball = execSync("npm pack --silent ./package", { cwd: output, encoding: "utf8" });
  console.log(join(output, tarball.trim()));
}

async function writeScripts(): Promise<void> {
  const plugins = [await embed("wavetop")];
  const client = await bundle("client/index.ts", { format: "esm", plugins, define: EMBEDDED });
  await writeFile(join(contents, "wavetop.js"), client);
  const builder = await script("build/index.ts", CLIENT, EMBEDDED, [await embed("wavetop-build")]);
  await writeFile(join(contents, "wavetop-build.js"), builder);
  await writeFile(join(contents, "wavetop-ui.js"), await packagedComponent());
  for (const file of [STRINGS, ALSO, NOTICES, "wavetop-build-NOTICES.txt"]) {
    await copyFile(join(runtime, file), join(contents, file));
  }
  const forNode = { bundle: true, platform: "node", format: "esm", outdir: contents } as const;
  await build({ ...forNode, entryPoints: [join(here, "vite.ts")] });
  await build({
    ...forNode,
    entryPoints: [join(here, "command.ts")],
    banner: { js: "#!/usr/bin/env node" },
  });
  await copyFile(join(here, "README.md"), join(contents, "README.md"));
  execSync(`npx tsc -p packages/npm --outDir "${contents}/types"`, { cwd: root, stdio: "inherit" });
}

await pack(
  {
    name: "wavetop",
    description:
      "Search for static sites, browsers and Node.js, with the ranking chosen for each query",
    type: "module",
    engines: { node: ">=20.16" },
    bin: { wavetop: "./command.js" },
    exports: {
      ".": { types: "./types/www/client/index.d.ts", default: "./wavetop.js" },
      "./build": { types: "./types/www/build/index.d.ts", default: "./wavetop-build.js" },
      "./ui": { types: "./types/www/ui/index.d.ts", default: "./wavetop-ui.js" },
      "./vite": { types: "./types/packages/npm/vite.d.ts", default: "./vite.js" },
    },
    sideEffects: ["./wavetop-ui.js"],
    optionalDependencies: Object.fromEntries(
      PLATFORMS.map((name) => [`@wavetop/${name}`, version]),
    ),
  },
  writeScripts,
);

const { binary, platform } = values;
if (binary) {
  if (!PLATFORMS.includes(platform)) throw new Error(`--platform takes ${PLATFORMS.join(", ")}`);
  const [os, cpu] = platform.split("-");
  const manifest = {
    name: `@wavetop/${platform}`,
    description: `Wavetop's command line for ${platform}`,
    os: [os],
    cpu: [cpu],
  };
  await pack(
    { ...manifest, ...(os === "linux" && { libc: ["glibc"] }), preferUnplugged: true },
    async () => {
      const file = join(contents, basename(binaryIn(platform)));
      await copyFile(binary, file);
      await chmod(file, 0o755);
    },
  );
}
