// Finds the command line's binary. npm installs the one platform package that fits the machine.

import { createRequire } from "node:module";

/** What there are packages for, as `process.platform` and `process.arch`. */
export const PLATFORMS = ["darwin", "linux", "win32"].flatMap((os) => [`${os}-arm64`, `${os}-x64`]);

/** The binary's path in a platform's package. */
export function binaryIn(platform: string): string {
  return `@wavetop/${platform}/wavetop${platform.startsWith("win32") ? ".exe" : ""}`;
}

/** The binary for this machine. The error says how else to get one. */
export function findBinary(): string {
  const platform = `${process.platform}-${process.arch}`;
  const otherwise = "`cargo install` can build one from the source";
  if (!PLATFORMS.includes(platform)) {
    throw new Error(
      `there is no binary for ${platform}, only for ${PLATFORMS.join(", ")}; ${otherwise}`,
    );
  }
  try {
    return createRequire(import.meta.url).resolve(binaryIn(platform));
  } catch {
    const causes = "--omit=optional, a node_modules from another machine, or a Linux without glibc";
    throw new Error(
      `the package @wavetop/${platform} is missing, as happens with ${causes}; ${otherwise}`,
    );
  }
}
