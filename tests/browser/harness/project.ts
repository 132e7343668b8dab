// Runs the command line, to build the indexes that tests search and to get its answers.

import { execFile, spawn } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { copyFile, mkdir, mkdtemp, readdir, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";

/** The repository's root. */
export const root = resolve(import.meta.dirname, "../../..");

/** The binary under test: `WAVETOP`, or cargo's debug build. */
export const binary =
  process.env.WAVETOP ?? resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "debug/wavetop");

const scratch = mkdtempSync(join(tmpdir(), "wavetop-test-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** Runs a program and gives its standard output; rejects if it fails. */
export async function run(program: string, args: string[], cwd?: string): Promise<string> {
  return (await promisify(execFile)(program, args, { cwd, maxBuffer: 1 << 28 })).stdout;
}

/** Runs `wavetop`. */
export function wavetop(...args: string[]): Promise<string> {
  return run(binary, args);
}

/** A new folder that holds these files and is removed when the tests end. */
export async function folder(files: Record<string, string> = {}): Promise<string> {
  const path = await mkdtemp(join(scratch, "f"));
  for (const [name, text] of Object.entries(files)) {
    await mkdir(dirname(join(path, name)), { recursive: true });
    await writeFile(join(path, name), text);
  }
  return path;
}

/** A new JSON Lines file that holds these records. */
export async function recordsFile(records: object[]): Promise<string> {
  const lines = records.map((record) => `${JSON.stringify(record)}\n`).join("");
  return join(await folder({ "records.jsonl": lines }), "records.jsonl");
}

/** Builds a web bundle of `input` into `output`. */
export async function buildBundle(input: string, output: string, ...flags: string[]) {
  await wavetop("build", input, "-o", output, "--web", ...flags);
  await layRuntime(output);
}

/**
 * `WAVETOP_RUNTIME` may name a folder of runtime files to lay over a bundle's own, which saves
 * building the binary after each edit.
 */
export async function layRuntime(bundle: string): Promise<void> {
  const runtime = process.env.WAVETOP_RUNTIME;
  if (!runtime) return;
  for (const name of await readdir(runtime)) {
    if (existsSync(join(bundle, name))) await copyFile(join(runtime, name), join(bundle, name));
  }
}

/** Runs `wavetop serve` on a free port. */
export async function startServer(index: string): Promise<{ url: string; close(): void }> {
  const args = ["serve", index, "--port", "0"];
  const server = spawn(binary, args, { stdio: ["ignore", "pipe", "ignore"] });
  for await (const url of createInterface(server.stdout))
    return { url, close: () => server.kill() };
  throw new Error("wavetop serve did not start");
}
