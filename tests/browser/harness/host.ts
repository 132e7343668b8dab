// A static host on the loopback address, as plain as the plainest real ones, that can misbehave.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

/** A running host. Tests may change `folder`, `headers` and `intercept` at any time. */
export interface Host {
  /** The origin, with a closing slash. */
  readonly url: string;
  folder: string;
  /** Sent with every answer. */
  headers: Record<string, string>;
  /** Sees each request first, and returns true if it has dealt with it. */
  intercept?: (path: string, response: ServerResponse) => boolean | Promise<boolean>;
  /** The paths asked for so far. */
  readonly requests: string[];
  close(): Promise<void>;
}

const TYPES: Record<string, string> = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** The media type that a host would give this file. */
export function mediaType(path: string): string {
  return TYPES[extname(path)] ?? "application/octet-stream";
}

/** Serves a folder on a free port. */
export async function serve(folder: string, headers: Record<string, string> = {}): Promise<Host> {
  const server = createServer(async (request, response) => {
    const path = decodeURIComponent(new URL(request.url ?? "/", host.url).pathname);
    host.requests.push(path);
    for (const [name, value] of Object.entries(host.headers)) response.setHeader(name, value);
    if (await host.intercept?.(path, response)) return;
    const file = join(host.folder, join("/", path), path.endsWith("/") ? "index.html" : "");
    const body = await readFile(file).catch(() => null);
    if (body) response.writeHead(200, { "content-type": mediaType(file) }).end(body);
    else response.writeHead(404).end("not found");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const host: Host = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    folder,
    headers,
    requests: [],
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
  return host;
}
