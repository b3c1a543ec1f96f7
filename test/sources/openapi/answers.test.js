import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:https";
import { expect, onTestFinished, test } from "vitest";
import { runCli } from "../../support/cli.js";
import { sendJson } from "../../support/http-server.js";
import { localCertificate } from "../../support/oauth2.js";
import { scratch } from "../../support/scratch.js";
import { backend, content, described, object, serve, text } from "./serve.js";

const PAGE = "<!DOCTYPE html><html>Sign in</html>";
const responses = { 200: content(object({ name: text })) };
const YARD = described({
  "/boat": { get: { operationId: "get", responses }, post: { operationId: "add", responses } },
  "/page": { get: { operationId: "page", responses: { 200: content(text, "text/html") } } },
});

const page = (_, response) => response.writeHead(200, { "content-type": "text/html" }).end(PAGE);
const sendsOn = (status, location, then) => (request, response) =>
  request.url === "/boat" ? response.writeHead(status, { location }).end() : then(request, response);

test("an HTML page in place of JSON is never taken for the answer", async () => {
  const yard = await serve(YARD, { handle: page });
  expect((await yard.call("yard.add")).error.code).toBe("outcome_unknown");
  expect(await yard.call("yard.get")).toEqual({ data: PAGE, notice: expect.stringContaining("promises JSON") });
  expect(await yard.call("yard.page")).toEqual({ data: PAGE });
  const guarded = await serve(YARD, { handle: sendsOn(302, "/login", page) });
  expect((await guarded.call("yard.get")).error.message).toContain("/login is an HTML page");
});

test("JSON that is cut short comes with a notice", async () => {
  const handle = (_, response) => response.writeHead(200, { "content-type": "application/json" }).end("[1, 2");
  const yard = await serve(YARD, { handle });
  expect(await yard.call("yard.get")).toEqual({ data: "[1, 2", notice: expect.stringContaining("not valid JSON") });
});

test("a write that is answered with a 303 gives the result there", async () => {
  const handle = sendsOn(303, "/boat/1", (_, response) => sendJson(response, 200, { name: "Ada" }));
  expect((await (await serve(YARD, { handle })).call("yard.add")).data).toEqual({ name: "Ada" });
});

test.each([
  ["is missing", (_, response) => sendJson(response, 404, {})],
  ["is refused", (_, response) => sendJson(response, 401, {})],
  ["is a page", page],
])("a write whose result %s may have happened", async (_, then) => {
  const yard = await serve(YARD, { handle: sendsOn(303, "/boat/1", then) });
  expect((await yard.call("yard.add")).error.code).toBe("outcome_unknown");
  expect(yard.service.requests.map(({ method }) => method)).toEqual(["POST", "GET"]);
});

test("a write whose result cannot be reached is not said to be unsent", async () => {
  const gone = await backend();
  const yard = await serve(YARD, { handle: sendsOn(303, gone.url) });
  await gone.close();
  expect((await yard.call("yard.add")).error.code).toBe("outcome_unknown");
});

test("a private certificate is refused with the way to trust it, and then works", async () => {
  const { key, cert, env } = localCertificate();
  const service = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, ({ url }, response) =>
    sendJson(response, 200, url === "/boat" ? { name: "Ada" } : YARD),
  );
  await once(service.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => service.close());
  const args = ["call", "yard.get", "--openapi", `https://127.0.0.1:${service.address().port}/yard.json`];
  const cache = { SDK2MCP_CACHE_DIR: scratch() };
  expect((await runCli(args, { env: cache })).stderr).toMatch(/Cannot read.*NODE_EXTRA_CA_CERTS/);
  expect(JSON.parse((await runCli(args, { env: { ...cache, ...env } })).stdout)).toEqual({ name: "Ada" });
  expect((await runCli(args, { env: cache })).stderr).toMatch(/Nothing was sent.*NODE_EXTRA_CA_CERTS/);
});
