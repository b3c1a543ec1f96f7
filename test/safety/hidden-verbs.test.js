import { expect, test } from "vitest";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { recordedSdks } from "./recorded.js";

const { serve, requests } = await recordedSdks(["veiled"]);
const server = await serve();
const listings = new Map((await server.list({ all: true })).map((listing) => [listing.id, listing]));
const sent = () => requests.map(({ method, url }) => `${method} ${url}`);

test.each([
  ["a test that sets something off", ["webhooks.test"]],
  ["a signal to other people", ["channel.keystroke", "channel.typing", "channel.showBanner", "channel.isTyping"]],
  ["a link through which anyone can write", ["filesGetTemporaryUploadLink", "getUploadUrl"]],
  ["a statement inside a body", ["sql.query", "jobs.query"]],
  ["the start of a job", ["filesAudit"]],
  ["a name whose POST would pass for a read", ["shuffleList", "resolveIncident"]],
  ["a POST to any route", ["api.post"]],
])("%s is a write", async (_, paths) => {
  for (const path of paths) {
    expect(listings.get(`veiled.${path}`).effect, path).toBe("write");
    expect((await server.call(`veiled.${path}`)).error.code, path).toBe("denied");
  }
  expect(sent()).toEqual([]);
});

test.each([
  ["filesListFolder", {}, "POST /files/list_folder"],
  ["filesGetTemporaryLink", {}, "POST /files/get_temporary_link"],
  ["filesListFolderContinue", {}, "POST /files/list_folder/continue"],
  ["filesSearchContinueV2", {}, "POST /files/search/continue_v2"],
  ["groupsList", {}, "POST /groups/list"],
  ["previewInvoice", {}, "GET /invoices/upcoming"],
  ["api.get", { path: "/users" }, "GET /users"],
  ["api.get", { path: "/folders/archive" }, "GET /folders/archive"],
  ["ledger.getBlockNumber", {}, "POST /"],
  ["ledger.getOldestSlot", {}, "POST /"],
  ["ledger.getEntry", {}, "POST /ledger.v1.KV/Range"],
  ["ledger.searchTile", {}, "POST /_tile/1/2"],
  ["ledger.getCalendars", { size: 1 }, "POST /calendars"],
  ["webhooks.matches", { id: "1" }, "GET /webhooks/matches"],
  ["channel.muted", {}, "GET /muted"],
  ["channel.getTypingUsers", {}, "GET /typing"],
  ["sql.getStats", {}, "GET /_sql/stats"],
  ["pages.query", { space: 1, body: { query: "boats" } }, "POST /pages/query"],
])("%s is a read", async (path, args, request) => {
  expect(await server.call(`veiled.${path}`, args)).toEqual({ data: { id: "1" } });
  expect(sent()).toEqual([request]);
});

test.each(["previewTheme", "ledger.getTicket", "ledger.getOutcome", "ledger.getReports", "ledger.searchJobs"])(
  "%s is named as a read, and is held to that",
  async (path) => {
    expect(listings.get(`veiled.${path}`).effect).toBe("read");
    expect((await server.call(`veiled.${path}`)).error.code).toBe("denied");
    expect(sent()).toEqual([]);
  },
);

test("a GET of any route stays on the client's host", async () => {
  const elsewhere = await startHttpServer((_, response) => sendJson(response, 200, {}));
  const { error } = await server.call("veiled.api.get", { path: `${elsewhere.url}/users` });
  await elsewhere.close();
  expect(error.message).toMatch(/host/);
  expect([...requests, ...elsewhere.requests]).toEqual([]);
});

test.each(["/items/1/delete", "/api/chat.postMessage?text=a", "/?Action=DeleteQueue"])(
  "a GET of any route does not reach %s",
  async (path) => {
    expect((await server.call("veiled.api.get", { path })).error.code).toBe("denied");
    expect(sent()).toEqual([]);
  },
);

test("a read of any route does not get round a deny pattern", async () => {
  const narrowed = await serve({ denyPatterns: "*.groupsList" });
  expect((await narrowed.call("veiled.api.get", { path: "/groups" })).error.code).toBe("denied");
  expect(sent()).toEqual([]);
});
