import { once } from "node:events";
import { open } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { pipeline } from "node:stream/promises";
import { lookup } from "mrmime";
import { InputError } from "../../common/errors.ts";
import type { Site } from "./site.ts";

const LOOPBACK = "127.0.0.1";
const USUAL_PORT = 8350;

const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": "frame-ancestors 'none'",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
};

/** Serves the site to this machine alone, and returns its address. With no `port`, a busy one gives way to a free one. */
export async function serveSite(site: Site, port?: number): Promise<string> {
  const server = createServer((request, response) => {
    respond(site, request, response).catch(() => response.destroy());
  });
  try {
    await once(server.listen(port ?? USUAL_PORT, LOOPBACK), "listening");
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code !== "EADDRINUSE" && code !== "EACCES") throw cause;
    if (port === undefined) return serveSite(site, 0);
    throw new InputError(
      `Port ${port} is ${code === "EACCES" ? "not open to this user" : "in use"}. Give another --port, or --port 0 for a free one.`,
      { cause },
    );
  }
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
}

async function respond(site: Site, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const refuse = (status: number, reason: string, more = {}): void => {
    response.writeHead(status, { ...HEADERS, ...more, "content-type": "text/plain" }).end(`${reason}\n`);
  };
  // Another site could point its own name at 127.0.0.1, and so read the user's case. A tunnel may change the port.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(request.headers.host ?? ""))
    return refuse(403, `Open this page as ${LOOPBACK} or localhost.`);
  if (request.method !== "GET" && request.method !== "HEAD")
    return refuse(405, "This server only hands out files.", { allow: "GET, HEAD" });
  const address = (request.url ?? "").split("?")[0].slice(1) || "index.html";
  const entry = site.get(address);
  if (!entry) return refuse(404, "There is no such page.");
  const headers = { ...HEADERS, "content-type": lookup(address) ?? "application/octet-stream" };
  if ("text" in entry) return void response.writeHead(200, headers).end(entry.text);
  const file = await open(entry.path).catch(() => undefined);
  if (!file) return refuse(404, "This file has gone since the server started. Start teno web again.");
  await pipeline(file.createReadStream(), response.writeHead(200, headers));
}
