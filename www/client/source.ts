// Where chunks come from: a folder on a host, or a one-file index.

import { type Bytes, decode, fromBase64 } from "./bytes.ts";
import { builtin, download } from "./download.ts";
import { WavetopError } from "./error.ts";
import {
  chunkName,
  damaged,
  isCount,
  type Manifest,
  parseManifest,
  type ServerManifest,
} from "./manifest.ts";
import { downloadOrRecall, isStored, storedCopy } from "./offline.ts";
import { home } from "./runtime.ts";
import type { Source } from "./types.ts";

/** The name of an index folder's manifest. */
export const MANIFEST = "wavetop.json";

/** A one-file index starts with these letters, and then its manifest's length. */
const MAGIC = "WAVETOP1";
const PREFIX_BYTES = 12;

/** One build of an index. */
export interface Build {
  manifest: Manifest;
  /** The folder, unless the index is one file. */
  base?: URL;
  /** A chunk as it is stored. With `reload`, no cache may supply it. */
  chunk(shard: number, number: number, signal: AbortSignal, reload: boolean): Promise<Bytes>;
  /** The very stemmer that the index was built with, as a WebAssembly module. */
  stemmer(language: string, signal: AbortSignal): Promise<Bytes>;
}

/** A search server. */
export interface Server extends ServerManifest {
  base: URL;
}

/** Finds out what a source is. */
export async function readSource(source: Source = home()): Promise<Build | Server> {
  if (source instanceof Blob) return readOneFile(source);
  if (source instanceof ArrayBuffer || ArrayBuffer.isView(source)) {
    return readOneFile(new Blob([source as Bytes]));
  }
  const url = toUrl(source);
  if (/^(blob|data):/.test(url.href) || url.pathname.endsWith(".wavetop")) {
    return readOneFile(new Blob([await download(url, { cache: "no-cache" })]));
  }
  if (!url.pathname.endsWith("/") && !url.pathname.endsWith(`/${MANIFEST}`)) url.pathname += "/";
  return readFolder(new URL(".", url));
}

function toUrl(source: string | URL): URL {
  try {
    if (source instanceof URL) return new URL(source);
    const page = globalThis.document?.baseURI ?? globalThis.location?.href;
    const isPath = !page && !/^\w{2,}:/.test(source);
    return isPath ? builtin("url").pathToFileURL(source) : new URL(source.trim(), page);
  } catch {
    throw new WavetopError("option", `open takes a URL, a Blob or bytes, not ${String(source)}`);
  }
}

/** The address of a chunk. Its name holds a hash of its contents, so it never changes. */
export function chunkUrl(base: URL, manifest: Manifest, shard: number, number: number): URL {
  return new URL(`data/${chunkName(manifest, shard, number).join("-")}.bin`, base);
}

/** Reads the build that a folder holds now. With `reload`, not even a CDN's cache may supply it. */
export async function readFolder(
  base: URL,
  signal?: AbortSignal,
  reload = false,
): Promise<Build | Server> {
  void isStored(base); // The first look into Cache Storage is slow, so it overlaps a round trip.
  const url = new URL(reload ? `${MANIFEST}?at=${Date.now()}` : MANIFEST, base);
  const bytes = await downloadOrRecall(url, { cache: "no-cache", signal });
  const manifest = parseManifest(bytes);
  if ("server" in manifest) return { ...manifest, base };
  return {
    manifest,
    base,
    async chunk(shard, number, signal, reload) {
      const url = chunkUrl(base, manifest, shard, number);
      const copy = !reload && (await isStored(base)) && (await storedCopy(url));
      return copy || download(url, { cache: reload ? "reload" : "force-cache", signal });
    },
    stemmer: (language, signal) =>
      downloadOrRecall(new URL(`stem-${language}.wasm`, base), { cache: "no-cache", signal }),
  };
}

/**
 * Reads a one-file index, whose chunks stay in the Blob until they are needed:
 * `MAGIC`, the manifest's length (u32), the manifest, and the chunks in order.
 */
async function readOneFile(file: Blob): Promise<Build> {
  const read = async (start: number, length: number) => {
    if (start + length > file.size) throw damaged("the file is cut short");
    const buffer = file.slice(start, start + length).arrayBuffer();
    return new Uint8Array(
      await buffer.catch((error: Error) => {
        throw new WavetopError("io", `cannot read the index file: ${error.message}`);
      }),
    );
  };
  const prefix = await read(0, Math.min(file.size, PREFIX_BYTES));
  if (prefix.length < PREFIX_BYTES || decode(prefix.subarray(0, MAGIC.length)) !== MAGIC) {
    throw new WavetopError("damaged", "this is not a one-file Wavetop index");
  }
  const length = new DataView(prefix.buffer).getUint32(MAGIC.length, true);
  const manifest = parseManifest(await read(PREFIX_BYTES, length)) as Manifest;
  const { sizes } = manifest;
  if (!Array.isArray(sizes) || !sizes.every((list) => Array.isArray(list) && list.every(isCount))) {
    throw damaged("the file lists no chunks");
  }
  let end = PREFIX_BYTES + length;
  const places = sizes.map((list) =>
    list.map((size) => {
      end += size;
      return [end - size, size] as const;
    }),
  );
  if (end !== file.size) throw damaged(`the file has ${file.size} bytes, not ${end}`);
  return {
    manifest,
    async chunk(shard, number) {
      const place = places[shard]?.[number];
      if (!place) throw damaged(`the file lacks chunk ${number}`);
      return read(...place);
    },
    async stemmer(language) {
      const base64 = manifest.stemmers?.[language];
      if (!base64) throw damaged(`the file lacks the ${language} stemmer`);
      return fromBase64(base64);
    },
  };
}
