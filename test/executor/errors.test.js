import { expect, test } from "vitest";
import { freePort } from "../support/http-server.js";
import { CLIENTS, reply, service } from "./services.js";
import { answerOf, serveWork } from "./shop.js";

const xml = (status, code, message) =>
  reply(status, `<?xml version="1.0"?><Error><Code>${code}</Code><Message>${message}</Message></Error>`, {
    "content-type": "application/xml",
  });
const inAnHour = String(Math.floor(Date.now() / 1000) + 3600);
const spent = { "x-ratelimit-remaining": "0", "x-ratelimit-reset": inAnHour };
const wait = { "retry-after": "90" };
const message = "Said so";

// prettier-ignore
test.each([
  ["octokit", reply(403, { message }, spent), { code: "rate_limited", status: 403, retryAfterSeconds: expect.any(Number) }],
  ["octokit", reply(422, { message, errors: [{ field: "title" }] }), { code: "sdk_error", message: `${message}: [{"field":"title"}]` }],
  ["kubernetes", reply(403, { kind: "Status", message, reason: "Forbidden", code: 403 }), { code: "auth", status: 403 }],
  ["kubernetes", reply(404, message), { code: "not_found", status: 404 }],
  ["s3", xml(404, "NoSuchKey", message), { code: "not_found", status: 404, reason: "NoSuchKey" }],
  ["s3", xml(400, "ExpiredToken", message), { code: "auth", status: 400 }],
  ["s3", xml(503, "SlowDown", message), { code: "rate_limited", status: 503 }],
  ["blob", xml(404, "BlobNotFound", message), { code: "not_found", status: 404, reason: "BlobNotFound" }],
  ["stripe", reply(402, { error: { type: "card_error", code: "card_declined", message } }), { code: "sdk_error", status: 402, reason: "card_declined" }],
  ["slack", reply(200, { ok: false, error: "channel_not_found" }), { code: "not_found", message: "channel_not_found" }],
  ["slack", reply(200, { ok: false, error: "missing_scope", needed: "im:read" }), { code: "auth", message: "missing_scope: it needs im:read" }],
  ["slack", reply(429, "", wait), { code: "rate_limited", retryAfterSeconds: 90, message: expect.any(String) }],
  ["twilio", reply(429, { code: 20429, message }, wait), { code: "rate_limited", status: 429, retryAfterSeconds: 90 }],
  ["notion", reply(401, { object: "error", code: "unauthorized", message }), { code: "auth", status: 401 }],
  ["openai", reply(429, { error: { code: "insufficient_quota", message } }), { code: "rate_limited", hint: expect.stringContaining("quota") }],
  ["storage", reply(403, { error: { code: 403, message } }), { code: "auth", status: 403 }],
])("%s's error %# has a code, a hint and the service's message", async (sdk, handle, expected) => {
  const [client, request] = await CLIENTS[sdk]((await service(handle)).url);
  const { error } = await answerOf(request, { client });
  expect(error).toMatchObject({ origin: "sdk", message, hint: expect.any(String), ...expected });
});

test.each(Object.keys(CLIENTS))("%s: a refused write did not happen, and one that is reset may have", async (sdk) => {
  const writeTo = async (url) => {
    const [client, request] = await CLIENTS[sdk](url);
    return (await (await serveWork(request, { client })).write()).error;
  };
  const refused = await writeTo(`http://127.0.0.1:${await freePort()}`);
  expect(refused).toMatchObject({ code: "sdk_error", hint: expect.stringContaining("nothing was sent") });
  const resetting = await service((_, response) => response.socket.resetAndDestroy());
  expect((await writeTo(resetting.url)).code).toBe("outcome_unknown");
});

const failure = (text, fields) => Object.assign(new Error(text), fields);

// prettier-ignore
test.each([
  ["gRPC", failure("5 NOT_FOUND: gone", { code: 5, details: "gone", metadata: {} }), { code: "not_found", status: 404 }],
  ["Redis", failure("WRONGPASS invalid username-password pair"), { code: "auth" }],
  ["pg", failure('relation "a" does not exist', { severity: "ERROR", code: "42P01" }), { code: "not_found", reason: "42P01" }],
  ["axios", failure("timeout of 5ms exceeded", { code: "ETIMEDOUT" }), { code: "timeout" }],
  ["a body's own words", failure("Request failed with status code 400", { response: { status: 400, data: { error_message: message } } }), { message }],
  ["a body with no message", failure("Request failed with status code 400", { response: { status: 400, data: { faults: [message] } } }), { message: expect.stringContaining(message) }],
  ["JSON in a message", failure(JSON.stringify({ status: 404, message })), { code: "not_found", message }],
  ["JSON as a string", JSON.stringify({ response: { statusCode: 401 } }), { code: "auth", status: 401 }],
  ["a string", "It broke", { code: "sdk_error", message: "It broke" }],
  ["an object", { problem: 7 }, { code: "sdk_error", message: '{"problem":7}' }],
  ["nothing", undefined, { code: "sdk_error", message: expect.stringContaining("no reason") }],
  ["a throwing getter", { get code() { throw new Error("No"); } }, { code: "sdk_error", origin: "sdk" }],
])("explains a failure in the manner of %s", async (_, thrown, expected) => {
  expect((await answerOf(() => Promise.reject(thrown))).error).toMatchObject(expected);
});

test("a failure that is returned is an error, but a record of one is data", async () => {
  const { error } = await answerOf(() => ({ data: null, error: { message, statusCode: 404 } }));
  expect(error).toMatchObject({ code: "not_found", status: 404, message });
  expect((await answerOf(() => Response.json({ message }, { status: 401 }))).error).toMatchObject({
    code: "auth",
    message,
  });
  expect(await answerOf(() => ({ data: { id: 1 }, error: null }))).toEqual({ data: { id: 1 } });
  expect((await answerOf(() => ({ data: null, errors: [{ message }] }))).error).toMatchObject({ message });
  expect((await answerOf(() => ({ errors: { networkStatusCode: 401, message } }))).error.code).toBe("auth");
  const findings = { errors: [{ message }] };
  expect(await answerOf(() => findings)).toEqual({ data: findings });
  const job = { status: "failed", result: null, error: "Out of disk" };
  expect(await answerOf(() => job)).toEqual({ data: job });
});
