import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import { isLoopback, type HttpSettings } from "./options.js";
import { refuse } from "./replies.js";

/** Answers a request that may not pass, and says whether it may. */
export type Gate = (request: IncomingMessage, response: ServerResponse) => boolean;

export function createGate({ host, token, allowedHosts, allowedOrigins }: HttpSettings): Gate {
  const bound = /^(?:0\.0\.0\.0|::)$/.test(host) ? [] : [host.includes(":") ? `[${host}]` : host];
  const hosts = new Set([...allowedHosts, ...bound].map((entry) => parse(entry)?.hostname));
  // An entry with a scheme is one origin; a bare name is that host on any scheme and port.
  const origins = new Set(
    allowedOrigins.map((entry) => (entry.includes("://") ? parse(entry)?.origin : parse(entry)?.hostname)),
  );
  // Digests have one length, so the comparison gives away neither the token nor its length.
  const expected = token === undefined ? undefined : digest(token);

  return (request, response) => {
    const { host: named = "", origin, authorization = "" } = request.headers;
    const hostname = /^[\w.:[\]-]+$/.test(named) ? parse(named)?.hostname : undefined;
    if (!hostname || !(isLoopback(hostname) || hosts.has(hostname))) {
      return refuse(response, 403, "This Host is not allowed. The operator can add it to SDK2MCP_ALLOWED_HOSTS.");
    }
    if (origin !== undefined) {
      const page = origin.includes("://") ? parse(origin) : undefined;
      const listed = page !== undefined && (origins.has(page.origin) || origins.has(page.hostname));
      if (!page || !(listed || isLoopback(page.hostname))) {
        return refuse(response, 403, "This Origin is not allowed. The operator can add it to SDK2MCP_ALLOWED_ORIGINS.");
      }
      if (listed && !shareWith(origin, request, response)) return false;
    }
    if (expected && !timingSafeEqual(expected, digest(/^Bearer +(.+)$/i.exec(authorization)?.[1] ?? ""))) {
      response.setHeader("www-authenticate", 'Bearer realm="sdk2mcp"');
      return refuse(response, 401, 'Send the token as "Authorization: Bearer TOKEN".');
    }
    return true;
  };
}

/** Lets a listed page read replies. False for a browser's preflight, which carries no token and is answered here. */
function shareWith(origin: string, request: IncomingMessage, response: ServerResponse): boolean {
  response.setHeader("access-control-allow-origin", origin).setHeader("vary", "origin");
  response.setHeader("access-control-expose-headers", "mcp-session-id");
  if (request.method !== "OPTIONS") return true;
  const headers = request.headers["access-control-request-headers"] ?? "";
  response
    .writeHead(204, { "access-control-allow-methods": "GET, POST", "access-control-allow-headers": headers })
    .end();
  return false;
}

function parse(address: string): URL | undefined {
  const text = address.includes("://") ? address : `http://${address}`;
  return URL.canParse(text) ? new URL(text) : undefined;
}

function digest(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}
