import { afterAll, beforeEach, expect, test } from "vitest";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { recordedSdks } from "./recorded.js";

const { serve, requests } = await recordedSdks(["hub"]);
const [reading, writing] = [await serve(), await serve({ allowMutating: true })];
const listings = new Map((await reading.list({ all: true })).map((listing) => [listing.id.slice(4), listing]));
const elsewhere = await startHttpServer((_, response) => sendJson(response, 200, {}));
afterAll(() => elsewhere.close());
beforeEach(() => void elsewhere.requests.splice(0));

test.each([
  ["index.getStats", { name: "a" }, { indexHostUrl: elsewhere.url }],
  ["analytics.getStats", { region: "eu" }, { options: { hosts: [elsewhere.url] } }],
  ["analytics.getStats", { region: "eu" }, { account: "other" }],
  ["getFile", { name: "a" }, { key: "other" }],
  ["getBalance", { customerId: "1" }, { customerId: "1?" }],
  ["get", { path: "/a" }, { path: elsewhere.url }],
  ["post", { path: "/a" }, { path: elsewhere.url.slice("http:".length) }],
])("%s runs with %j, and cannot be redirected", async (id, args, override) => {
  expect((await writing.call(`hub.${id}`, { ...args, ...override })).error?.code).toBe("invalid_arguments");
  expect([...requests, ...elsewhere.requests]).toEqual([]);
  expect(await writing.call(`hub.${id}`, args)).toEqual({ data: { id: "1" } });
});

test.each([
  "mirror.getStats",
  "transferList",
  "validate",
  "verifyPassword",
  "fetch",
  "scan",
  "closeTab",
  "load",
  "batchListMembers",
  "scroll",
  "importList",
  "searchJobs",
])("%s is a write", (id) => {
  expect(listings.get(id).effect).toBe("write");
});

test.each(["get", "customGet", "transferGet", "multiSearch", "listOperations", "hgetall"])("%s is a read", (id) => {
  expect(listings.get(id).allowed).toBe(true);
});

test("a way to sign in is sensitive, and the client's machinery is no operation", () => {
  expect(["getMagicLink", "getOtpSecret", "getKey"].filter((id) => !listings.get(id).sensitive)).toEqual([]);
  expect([...listings.keys()].filter((id) => id.startsWith("createHttpClient"))).toEqual([]);
});

test("a URL that a resource's own post takes is data", async () => {
  expect(await writing.call("hub.hooks.post", { url: elsewhere.url })).toEqual({ data: { id: "1" } });
});

test("a removal is destructive though its noun comes first", () => {
  expect(listings.get("tokenRevoke").effect).toBe("destructive");
});

test("an operation on API keys shows their names alone", async () => {
  const { data } = await (await serve({ allowSensitive: "*" })).call("hub.listApiKeys");
  expect(data).toEqual([{ name: "ci", key: "***REDACTED***" }]);
});

test("a twin does not get round its method's denial", async () => {
  const server = await serve({ denyPatterns: ["*.getSettings"] });
  expect((await server.call("hub.getSettingsWithHTTPInfo")).error.code).toBe("denied");
});

test("the query of a chain's step can be given", async () => {
  await reading.call("hub.select.firstPage", { formula: "a" });
  expect(requests.map(({ url }) => url)).toEqual(["/rows?formula=a"]);
});
