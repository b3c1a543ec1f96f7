import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { createMcpHandler } from "@modelcontextprotocol/server";
import { ConfigError } from "../../config/config-error.js";
import { isRecord, messageOf } from "../../values/shapes.js";
import { type Offer, protocolServer } from "../protocol.js";
import { Cancellations } from "./cancellations.js";
import { forward } from "./forward.js";
import { createGate } from "./gate.js";
import type { HttpServer, HttpSettings } from "./options.js";
import { readJson, refuse, reply } from "./replies.js";
import type { SseSessions } from "./sse.js";
import { stopListening } from "./stop-listening.js";

/** Longer than a load balancer keeps an idle connection, so that it is the one to close it. */
const KEEP_ALIVE_MS = 75_000;
/** A connection that was accepted just before the listener closed gets this long to send its request. */
const QUIET_MS = 250;

export async function serveHttp(offer: Offer, settings: HttpSettings): Promise<HttpServer> {
  const { engine, tools } = offer;
  const { log } = engine;
  const gate = createGate(settings);
  const onerror = (error: Error): void => log.debug(`MCP: ${error.message}`);
  const mcp = createMcpHandler(() => protocolServer(offer), { onerror });
  const cancellations = new Cancellations();
  let sse: Promise<SseSessions> | undefined;
  let inFlight = 0;
  let closing: Promise<void> | undefined;
  let stopping: Promise<void> | undefined;
  let readiness: Readiness = { status: "starting" };
  void engine.overview().then(({ sdks }) => {
    const unavailable = sdks.filter((sdk) => sdk.unavailable).length;
    readiness = { status: unavailable > 0 && unavailable === sdks.length ? "unavailable" : "ready", unavailable };
  });

  async function route(request: IncomingMessage, response: ServerResponse): Promise<unknown> {
    const [path = "", query] = (request.url ?? "").split("?");
    // Probes come with a pod's address as their Host and with no token, so they are told nothing but the state.
    if (path === "/healthz") return reply(response, 200, { status: "ok" });
    if (path === "/readyz")
      return reply(
        response,
        !closing && readiness.status === "ready" ? 200 : 503,
        closing ? { status: "stopping" } : readiness,
      );
    if (!gate(request, response)) return;
    const isMcp = path === "/mcp" || path === "/mcp/";
    if (!isMcp && path !== "/sse" && path !== "/messages")
      return refuse(response, 404, "MCP is at /mcp, and at /sse for older clients.");
    const sessions = (): Promise<SseSessions> =>
      (sse ??= import("./sse.js").then(({ SseSessions }) => new SseSessions(offer)));
    if (path === "/sse" && request.method === "GET") return (await sessions()).open(response);
    if (request.method !== "POST" || path === "/sse") {
      response.setHeader("allow", path === "/sse" ? "GET" : "POST");
      return refuse(response, 405, "Method not allowed.");
    }

    inFlight++;
    let counted = true;
    const settle = (): void => void (counted && ((counted = false), inFlight--));
    response.on("close", settle);
    const body = await readJson(request, response, settings.maxBodyBytes);
    if (body === undefined) return;
    if (stopping) await stopping;
    // A subscription lasts as long as its client does, so shutdown cannot wait for it.
    if (isRecord(body) && body.method === "subscriptions/listen") settle();
    if (isMcp) return forward(mcp, request, response, body, cancellations.follow(request, response, body));
    return (await sessions()).post(new URLSearchParams(query).get("sessionId") ?? "", request, response, body);
  }

  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (request, response) => {
    if (closing) response.setHeader("connection", "close");
    response.on(
      "finish",
      () =>
        response.statusCode >= 400 &&
        response.statusCode !== 503 &&
        log.debug(`${request.method} ${request.url?.split("?")[0]?.slice(0, 100)}: ${response.statusCode}`),
    );
    route(request, response).catch((error: unknown) => {
      log.error(`HTTP: ${messageOf(error)}`);
      if (response.headersSent) response.end();
      else refuse(response, 500, "The server failed.", -32_603);
    });
  });
  await once(server.listen(settings.port, settings.host), "listening").catch((error: unknown) => {
    const taken = isRecord(error) && error.code === "EADDRINUSE";
    throw new ConfigError(
      `Cannot listen on ${settings.host}:${settings.port}: ${taken ? "the port is in use." : messageOf(error)}`,
    );
  });

  async function drain(): Promise<void> {
    await (stopping = stopListening(server));
    const deadline = Date.now() + (Math.max(0, ...offer.settings.sdks.map((sdk) => sdk.timeoutSeconds)) + 5) * 1000;
    for (let busyAt = Date.now(); Date.now() - busyAt < QUIET_MS && Date.now() < deadline; await sleep(10)) {
      if (inFlight > 0 || tools.inFlight > 0) busyAt = Date.now();
    }
    await Promise.all([mcp.close(), sse?.then((sessions) => sessions.close())]);
    server.close();
    server.closeAllConnections();
  }

  const address = server.address();
  const port = typeof address === "object" && address ? address.port : settings.port;
  const host = settings.host.includes(":") ? `[${settings.host}]` : settings.host;
  return { url: `http://${host}:${port}/mcp`, port, close: () => (closing ??= drain()) };
}

interface Readiness {
  status: "starting" | "ready" | "unavailable";
  /** How many SDKs could not be opened. */
  unavailable?: number;
}
