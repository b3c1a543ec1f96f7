// How a request for an SDK's default origin is sent to its base URL. It happens before the guard and the proxy see it.
import http, { type ClientRequest } from "node:http";
import https from "node:https";
import { property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import type { BaseUrl } from "../base-url.js";
import { bare } from "../proxy/variables.js";
import { rehearsalOf } from "../rehearsal.js";
import { originOf } from "../request.js";
import { type Scope, currentScope } from "../scope.js";
import { wrap } from "./intercept.js";

const SHARED_POOLS = [1, 2].map((version) => Symbol.for(`undici.globalDispatcher.${version}`));

/** Where a request for `address` is to go instead. A rehearsal moves only what it was asked to try. */
export function replacementOf(scope: Scope, address: string): BaseUrl | undefined {
  const rehearsal = rehearsalOf(scope);
  const base = rehearsal ? rehearsal.base : scope.guard.address.base;
  return base?.replaces.has(originOf(address).key) ? base : undefined;
}

/** Readdresses a request that has no socket yet. The SDK's agent, with its TLS settings, stays if the scheme does. */
export function moveHttp(
  request: ClientRequest,
  base: BaseUrl,
  agent: object,
  given: unknown,
): { agent: object; options: object } {
  const { protocol, host } = base.url;
  const [hostname, port] = [bare(base.origin.hostname), Number(base.origin.port)];
  const carrier = protocol === request.protocol ? agent : (protocol === "https:" ? https : http).globalAgent;
  Object.assign(request, { protocol, host: hostname, path: base.pathOf(request.path) });
  if (request.headersSent) {
    // Node writes the head in the constructor when the headers come as a list.
    const [, ...lines] = String(property(request, "_header")).split("\r\n");
    const others = lines.filter((line) => !/^host:/i.test(line));
    const head = [`${request.method} ${request.path} HTTP/1.1`, `Host: ${host}`, ...others];
    Reflect.set(request, "_header", head.join("\r\n"));
  } else request.setHeader("Host", host);
  const options = { ...(isRecord(given) && given), protocol, host: hostname, hostname, port, servername: undefined };
  return { agent: carrier, options };
}

/** `fetch` and undici share one pool. A request through a pool of the SDK's own is not moved, and so is refused. */
export function moveFetches(): () => void {
  // Node makes the pool when it first loads its undici, which this does.
  void Headers;
  const pools = new Set(SHARED_POOLS.map((key) => property(globalThis, key)).filter(isRecord));
  const removals = [...pools].map((pool) =>
    wrap(pool, "dispatch", ([options, ...rest], dispatch) => {
      const scope = currentScope();
      const base = scope && replacementOf(scope, String(property(options, "origin")));
      if (!base || !isRecord(options)) return dispatch(options, ...rest);
      const path = base.pathOf(String(options.path));
      return dispatch({ ...options, origin: base.url.origin, path, headers: withoutHost(options.headers) }, ...rest);
    }),
  );
  return () => removals.forEach((remove) => remove());
}

function withoutHost(headers: unknown): unknown {
  const isHost = (name: unknown): boolean => String(name).toLowerCase() === "host";
  if (Array.isArray(headers)) return headers.filter((_, at) => !isHost(headers[at - (at % 2)]));
  if (!isRecord(headers) || !Object.keys(headers).some(isHost)) return headers;
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !isHost(name)));
}
