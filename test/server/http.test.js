import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test } from "vitest";
import { serve } from "../executor/shop.js";
import { UNRULY } from "../safety/unruly.js";
import { runCli } from "../support/cli.js";
import { HTTP_CLIENTS, startHttp } from "../support/http-mcp.js";
import { configFile } from "../support/scratch.js";
import { notesSdk } from "./notes-sdk.js";

const TOKEN = "team-token-for-tests";
const BEARER = { authorization: `Bearer ${TOKEN}` };
const LIST = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/list" });

async function listening(options, config) {
  const server = await serve({ sdks: [UNRULY], ...config });
  await server.list();
  return server.serveHttp({ port: 0, ...options });
}

/** Unlike fetch, this can send any Host. */
async function send({ port }, { path = "/mcp", method = "POST", headers, body = LIST } = {}) {
  const usual = { "content-type": "application/json", accept: "application/json, text/event-stream" };
  const outgoing = request({ host: "127.0.0.1", port, path, method, headers: { ...usual, ...headers }, agent: false });
  const [response] = await once(outgoing.end(method === "POST" ? body : undefined), "response");
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

describe.each(Object.keys(HTTP_CLIENTS))("the %s client", (kind) => {
  test("lists and calls with the token, and cannot connect without it", async () => {
    const { url } = await listening({ token: TOKEN });
    await expect(HTTP_CLIENTS[kind](url)).rejects.toThrow();
    const client = await HTTP_CLIENTS[kind](url, { headers: BEARER });
    onTestFinished(() => client.close());
    expect((await client.listTools()).tools.map(({ name }) => name)).toContain("unruly_getNote");
    const { structuredContent } = await client.callTool({ name: "unruly_getNote", arguments: { id: "1" } });
    expect(structuredContent).toEqual({ data: "note 1" });
  });

  test("has its call in flight answered after SIGTERM, and the log is JSON", async () => {
    const server = await startHttp(["--config", configFile({ sdks: [UNRULY] })]);
    onTestFinished(() => server.stop());
    const client = await HTTP_CLIENTS[kind](server.url);
    onTestFinished(() => client.close());
    const answer = client.callTool({ name: "unruly.getSlowly", arguments: { milliseconds: 900 } });
    await server.said("slow call begun");
    expect(await server.stop()).toBe(0);
    expect((await answer).structuredContent).toEqual({ data: "done" });
    const lines = server
      .stderr()
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(lines.at(-1)).toMatchObject({ level: "info", message: "Stopped." });
  });
});

test.each(Object.keys(HTTP_CLIENTS))("the %s client cancels its call by hanging up", async (kind) => {
  // A request's signal is linked weakly, so the link has to outlive a collection.
  const server = await startHttp([notesSdk()], { env: { NODE_OPTIONS: `${process.env.NODE_OPTIONS} --expose-gc` } });
  onTestFinished(() => server.stop());
  const client = await HTTP_CLIENTS[kind](server.url);
  const call = client.callTool({ name: "notes.getNever" }).catch(() => "closed");
  await server.said("waiting");
  await client.close();
  expect(await call).toBe("closed");
  await expect.poll(server.stderr, { timeout: 20_000 }).toContain("aborted");
});

test("an older client on /mcp cannot be asked to confirm, so its write is refused", async () => {
  const { url } = await listening({}, { confirm: "writes" });
  const client = await HTTP_CLIENTS.older(url, {}, { capabilities: { elicitation: {} } });
  onTestFinished(() => client.close());
  const { structuredContent } = await client.callTool({ name: "unruly.deleteNote", arguments: { id: "1" } });
  expect(structuredContent.error.message).toContain("cannot ask");
});

test.each([
  [200, { host: "localhost:1" }],
  [200, { host: "mcp.team.test" }],
  [200, { origin: "https://app.team.test" }],
  [200, { origin: "http://localhost:6274" }],
  [403, { host: "rebound.test" }],
  [403, { host: "127.0.0.1.rebound.test" }],
  [403, { host: "rebound.test@localhost" }],
  [403, { origin: "http://app.team.test" }],
  [403, { origin: "null" }],
  [401, { authorization: `Bearer ${TOKEN}x` }],
  [401, { authorization: TOKEN }],
])("answers %i to %j", async (status, headers) => {
  const server = await listening({
    token: TOKEN,
    allowedHosts: ["mcp.team.test:443"],
    allowedOrigins: ["https://app.team.test"],
  });
  expect((await send(server, { headers: { ...BEARER, ...headers } })).status).toBe(status);
  if (status !== 200)
    expect((await send(server, { path: "/sse", method: "GET", headers: { ...BEARER, ...headers } })).status).toBe(
      status,
    );
});

test("refuses a large or broken body and carries on, and its probes need no token", async () => {
  const server = await listening({ token: TOKEN, maxBodyBytes: 1000 });
  const body = " ".repeat(200_000);
  expect((await send(server, { headers: BEARER, body })).status).toBe(413);
  expect((await send(server, { headers: { ...BEARER, "transfer-encoding": "chunked" }, body })).status).toBe(413);
  expect((await send(server, { headers: BEARER, body: "{" })).status).toBe(400);
  expect((await send(server, { headers: BEARER })).status).toBe(200);
  for (const path of ["/healthz", "/readyz"])
    expect((await send(server, { path, method: "GET", headers: { host: "pod.test" } })).status).toBe(200);
});

test("is not ready when no SDK can be served", async () => {
  const server = await serve({ sdks: ["./no-such-folder"] });
  await server.list();
  const { status, body } = await send(await server.serveHttp({ port: 0 }), { path: "/readyz", method: "GET" });
  expect([status, JSON.parse(body).status]).toEqual([503, "unavailable"]);
});

test.each([
  ["0.0.0.0:0", "SDK2MCP_TOKEN"],
  ["eighty", "PORT or HOST:PORT"],
])("--http %s stops with a message", async (address, named) => {
  const { code, stderr } = await runCli(["node:os", "--http", address]);
  expect([code, JSON.parse(stderr.trim().split("\n").at(-1)).message]).toEqual([1, expect.stringContaining(named)]);
});
