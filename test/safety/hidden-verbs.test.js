import { expect, test } from "vitest";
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
  ["webhooks.matches", { id: "1" }, "GET /webhooks/matches"],
  ["channel.muted", {}, "GET /muted"],
  ["channel.getTypingUsers", {}, "GET /typing"],
  ["sql.getStats", {}, "GET /_sql/stats"],
  ["pages.query", { space: 1, body: { query: "boats" } }, "POST /pages/query"],
])("%s is a read", async (path, args, request) => {
  expect(await server.call(`veiled.${path}`, args)).toEqual({ data: { id: "1" } });
  expect(sent()).toEqual([request]);
});
