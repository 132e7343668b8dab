// `npx wavetop`: runs the binary, and ends as it does.

import { spawn } from "node:child_process";
import { constants } from "node:os";
import { findBinary } from "./binary.ts";

function fail({ message }: Error): never {
  console.error(`error: cannot run wavetop: ${message}`);
  process.exit(1);
}

try {
  const child = spawn(findBinary(), process.argv.slice(2), { stdio: "inherit" });
  // Or a server would outlive whatever stopped us.
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  child.on("error", fail);
  child.on("exit", (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
} catch (error) {
  fail(error as Error);
}
