// A static host with no special headers, which serves the site from a sub-path.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";

const BASE = "/tools/meltpath/";
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** `folder` may be changed while it runs. `stop()` and `start()` take it off the network and put it back. */
export async function serve(folder, headers = {}) {
  const server = createServer(async (request, response) => {
    site.requests.push(`${request.method} ${request.url}`);
    const { pathname } = new URL(request.url, "http://localhost");
    // Chromium asks for it when it shows a file that is no page.
    if (pathname === "/favicon.ico") return response.writeHead(204).end();
    const name = pathname.startsWith(BASE) ? pathname.slice(BASE.length) || "index.html" : "missing";
    const body = await readFile(`${site.folder}/${name}`).catch(() => undefined);
    const type = TYPES[extname(name)] ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "content-type": type, ...headers }).end(body);
  });
  const listen = (port) => new Promise((listening) => server.listen(port, "127.0.0.1", listening));
  await listen(0);
  const { port } = server.address();
  const site = {
    folder,
    address: `http://127.0.0.1:${port}${BASE}`,
    requests: [],
    start: () => server.listening || listen(port),
    stop: () => new Promise((closed) => server.close(closed).closeAllConnections()),
  };
  return site;
}
