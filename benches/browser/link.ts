// A host that counts what it sends and can be as slow as a phone's link. The browser's own
// throttling would miss requests made by workers.

import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { mediaType, serve } from "../../tests/browser/harness/host.ts";

const ROUND_TRIP_MS = 150;
const BYTES_A_MILLISECOND = 1_600_000 / 8 / 1000;
const PACKET_BYTES = 1460;

/** One answer's body: its size as a file, and as sent by a host that gzips scripts and JSON. */
export interface Transfer {
  path: string;
  plain: number;
  sent: number;
}

/** Serves a folder, and an empty page at its root. */
export async function serveCounted(folder: string) {
  const host = await serve(folder);
  const link = { url: host.url, close: host.close, slow: false, transfers: [] as Transfer[] };
  let freeAt = 0;
  host.intercept = async (path, response) => {
    if (path === "/") {
      response.writeHead(200, { "content-type": "text/html" }).end("<link rel=icon href=data:,>");
      return true;
    }
    const arrival = sleep(link.slow ? ROUND_TRIP_MS : 0);
    const file = await readFile(join(folder, path)).catch(() => undefined);
    if (!file) return false;
    const compress = /\.(js|json|wasm)$/.test(path);
    const body = compress ? gzipSync(file) : file;
    link.transfers.push({ path, plain: file.length, sent: body.length });
    await arrival;
    if (compress) response.setHeader("content-encoding", "gzip");
    response.writeHead(200, { "content-type": mediaType(path), "content-length": body.length });
    // Answers share the link, packet by packet. Timers fire late, and must not slow it further.
    for (let at = 0; at < body.length; at += PACKET_BYTES) {
      const packet = body.subarray(at, at + PACKET_BYTES);
      if (link.slow) {
        freeAt = Math.max(freeAt, performance.now() - 2) + packet.length / BYTES_A_MILLISECOND;
        await sleep(Math.max(0, freeAt - performance.now()));
      }
      response.write(packet);
    }
    response.end();
    return true;
  };
  return link;
}
