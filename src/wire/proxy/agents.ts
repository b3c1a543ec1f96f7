// Requests of `node:http` and `node:https`, through a proxy.
import { Agent, type ClientRequest } from "node:http";
import { Agent as SecureAgent } from "node:https";
import { type PeerCertificate, checkServerIdentity } from "node:tls";
import { HttpsProxyAgent } from "https-proxy-agent";
import { isCallable, property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import type { Origin } from "../request.js";
import { type ProxyServer, bare } from "./variables.js";

const agents = new Map<string, Agent>();

/** Whether the SDK has arranged a proxy or a transport by itself. */
export function hasOwnWay({ method, path }: ClientRequest, agent: object, options: unknown): boolean {
  if (method === "CONNECT" || !path.startsWith("/") || property(options, "socketPath")) return true;
  return (
    ["proxy", "proxyOptions", "getProxyForUrl"].some((key) => property(agent, key)) ||
    /proxy|tunnel|socks/i.test(agent.constructor.name)
  );
}

/** Gives the request to an agent for the proxy, in place of its own. */
export function sendThrough(proxy: ProxyServer, origin: Origin, request: ClientRequest, options: unknown): void {
  const isSecure = origin.key.startsWith("https:");
  const given = isRecord(options) ? options : {};
  // A private authority or a client certificate is set on the SDK's own agent.
  const own = property(property(request, "agent"), "options");
  const settings = isSecure
    ? {
        checkServerIdentity: identityCheck(origin, given, own),
        ...given,
        ...(isRecord(own) && own),
        secureEndpoint: true,
      }
    : { host: proxy.host, port: proxy.port, servername: proxy.host };
  if (!isSecure) {
    request.path = `http://${origin.host}${request.path}`;
    if (request.headersSent) rewriteHead(request, proxy);
    else if (proxy.authorization) request.setHeader("proxy-authorization", proxy.authorization);
  }
  const agent = agentFor(proxy, isSecure);
  Reflect.set(request, "agent", agent);
  const addRequest = property(agent, "addRequest");
  if (isCallable(addRequest)) addRequest.call(agent, request, settings);
}

/** Node writes the head in the constructor when the headers come as a list. */
function rewriteHead(request: ClientRequest, { authorization }: ProxyServer): void {
  const [, ...rest] = String(property(request, "_header")).split("\r\n");
  const added = authorization ? [`proxy-authorization: ${authorization}`] : [];
  Reflect.set(request, "_header", [`${request.method} ${request.path} HTTP/1.1`, ...added, ...rest].join("\r\n"));
}

/** The agent leaves the host out of its TLS options, so a service named by its address would be checked as the proxy. */
function identityCheck(
  origin: Origin,
  ...options: unknown[]
): (name: string, peer: PeerCertificate) => Error | undefined {
  const stated = options.map((one) => property(one, "servername")).find((name) => typeof name === "string" && name);
  return (_, peer) => checkServerIdentity(typeof stated === "string" ? stated : bare(origin.hostname), peer);
}

function agentFor({ url }: ProxyServer, tunnels: boolean): Agent {
  const key = `${tunnels} ${url.href}`;
  const keep = { keepAlive: true };
  const made = (): Agent =>
    tunnels ? new HttpsProxyAgent(url, keep) : url.protocol === "https:" ? new SecureAgent(keep) : new Agent(keep);
  const agent = agents.get(key) ?? made();
  agents.set(key, agent);
  return agent;
}

export function closeAgents(): void {
  for (const agent of agents.values()) agent.destroy();
  agents.clear();
}
