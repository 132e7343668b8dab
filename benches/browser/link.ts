// An HTTP/2 host that counts what it sends and can be as slow as a phone's link. The browser's own
// throttling would miss requests made by workers.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createSecureServer, type Http2ServerResponse } from "node:http2";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import type { Browser, Page } from "playwright-core";
import { mediaType } from "../../tests/browser/harness/host.ts";
import { folder, run } from "../../tests/browser/harness/project.ts";

const PACKET_BYTES = 1460;

/** What each request waits, and what all share. */
export interface Speed {
  roundTripMs: number;
  bitsASecond: number;
}

export const INSTANT: Speed = { roundTripMs: 0, bitsASecond: Infinity };

/** One answer's body: its size as a file, and as sent by a host that gzips text and `.wasm`. */
export interface Transfer {
  path: string;
  plain: number;
  sent: number;
  /** When it was asked for. */
  at: number;
}

/** Browsers speak HTTP/2 only over TLS. */
async function selfSigned(): Promise<{ key: Buffer; cert: Buffer }> {
  const place = await folder();
  const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key -out cert";
  await run("openssl", request.split(" "), place);
  return { key: await readFile(join(place, "key")), cert: await readFile(join(place, "cert")) };
}

/** Serves a folder, and at its root a page that is not counted. */
export async function serveCounted(root: string, speed: Speed) {
  const gzipped = new Map<string, Buffer>();
  let freeAt = 0;
  let home = "";

  /** Answers share the link, packet by packet. Timers fire late, and must not slow it further. */
  async function send(body: Buffer, response: Http2ServerResponse) {
    for (let at = 0; at < body.length && !response.stream.closed; at += PACKET_BYTES) {
      const packet = body.subarray(at, at + PACKET_BYTES);
      if (speed.bitsASecond < Infinity) {
        freeAt =
          Math.max(freeAt, performance.now() - 2) + (8000 * packet.length) / speed.bitsASecond;
        await sleep(Math.max(0, freeAt - performance.now()));
      }
      response.write(packet);
    }
    response.end();
  }

  const server = createSecureServer(await selfSigned(), async (request, response) => {
    const path = decodeURIComponent(request.url.replace(/\?.*/, ""));
    if (path === "/")
      return void response.writeHead(200, { "content-type": mediaType("index.html") }).end(home);
    const arrival = sleep(speed.roundTripMs);
    const file = await readFile(join(root, join("/", path))).catch(() => undefined);
    if (!file) return void response.writeHead(404).end();
    const compress = /\.(css|js|json|wasm)$/.test(path);
    if (compress && !gzipped.has(path)) gzipped.set(path, gzipSync(file));
    const body = gzipped.get(path) ?? file;
    // A request that the browser gives up counts in full, since a real host has sent it by then.
    link.transfers.push({ path, plain: file.length, sent: body.length, at: performance.now() });
    await arrival;
    if (response.stream.closed) return;
    if (compress) response.setHeader("content-encoding", "gzip");
    await send(body, response.writeHead(200, { "content-type": mediaType(path) }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const link = {
    transfers: [] as Transfer[],
    kilobytes: (size: "plain" | "sent"): number =>
      link.transfers.reduce((sum, transfer) => sum + transfer[size], 0) / 1000,
    /** A new visitor's tab on a page with this HTML. Counting starts afresh. */
    async visit(browser: Browser, html = ""): Promise<Page> {
      [home, link.transfers] = [
        `<!doctype html><html lang=en><link rel=icon href=data:,>${html}`,
        [],
      ];
      const page = await browser.newPage({ ignoreHTTPSErrors: true });
      await page.goto(`https://127.0.0.1:${(server.address() as AddressInfo).port}/`);
      return page;
    },
    close: () => void server.close(),
  };
  return link;
}

/** The files that were fetched, with their sizes, and with the milliseconds from `origin` to each round. */
export function listTransfers(transfers: Transfer[], origin = transfers[0]?.at ?? 0): string {
  const list = transfers.map(({ path, sent, at }, position) => {
    const opensRound = at - (transfers[position - 1]?.at ?? -Infinity) > 30;
    const name = path.replace(/.*\/(\w{12}(?=\w{4}-))?/, "");
    return `${opensRound ? `\n  ${(at - origin).toFixed()}:` : ""} ${name}=${sent}`;
  });
  return list.join("");
}
