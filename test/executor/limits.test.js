import { expect, test, vi } from "vitest";
import { CLIENTS, inTurn, reply, service } from "./services.js";
import { serveWork } from "./shop.js";

async function github(handle, sdk) {
  const { url, requests } = await service(handle);
  const [client, request] = await CLIENTS.octokit(url);
  return { requests, ...(await serveWork(request, { client, sdk: { maxRetries: 3, ...sdk } })) };
}

test.each([
  ["seconds", () => "1"],
  ["a date", () => new Date(Date.now() + 2000).toUTCString()],
])("a read waits out a Retry-After given as %s", async (_, value) => {
  let opens;
  const { read, requests } = await github((request, response) => {
    opens ??= Date.now() + 900;
    const handle = Date.now() < opens ? reply(429, {}, { "retry-after": value() }) : reply(200, { id: 1 });
    handle(request, response);
  });
  expect(await read()).toEqual({ data: { id: 1 } });
  expect(requests).toHaveLength(2);
});

test("a wait that would outlast the timeout is reported instead", async () => {
  const { read, requests } = await github(reply(429, {}, { "retry-after": "600" }));
  expect((await read()).error).toMatchObject({ code: "rate_limited", hint: "Try again in 600 s." });
  expect(requests).toHaveLength(1);
});

test("retries stop at max_retries, and a refusal is not retried", async () => {
  const { read, requests } = await github(inTurn(reply(404, {}), reply(500, {})), { maxRetries: 1 });
  expect([(await read()).error.status, (await read()).error.status]).toEqual([404, 500]);
  expect(requests).toHaveLength(3);
});

test("a retry counts towards the rate limit, whose error says when to try again", async () => {
  const { read, requests } = await github(inTurn(reply(503, {}), reply(200, {})), { rateLimit: { perHour: 2 } });
  expect(await read()).toEqual({ data: {} });
  const { error } = await read();
  expect(error).toMatchObject({ code: "rate_limited", origin: "policy" });
  expect(error.hint).toContain(`Try again in ${error.retryAfterSeconds} s`);
  expect(requests).toHaveLength(2);
});

test("calls beyond max_concurrency wait their turn", async () => {
  let [running, most] = [0, 0];
  const work = async () => {
    most = Math.max(most, ++running);
    await new Promise((resolve) => setTimeout(resolve, 20));
    return running--;
  };
  const { read } = await serveWork(work, { sdk: { maxConcurrency: 2 } });
  const results = await Promise.all(Array.from({ length: 8 }, () => read()));
  expect(results.filter(({ error }) => error)).toEqual([]);
  expect(most).toBe(2);
});

test("a write cancelled in the queue is never sent, and a hung call gives up its turn", async () => {
  const work = vi.fn(() => "done").mockReturnValueOnce(new Promise(() => {}));
  const { read, write } = await serveWork(work, { sdk: { maxConcurrency: 1 } });
  const hang = new AbortController();
  const hung = read({ signal: hang.signal });
  await vi.waitUntil(() => work.mock.calls.length === 1, 60_000);
  expect((await write({ signal: AbortSignal.timeout(50) })).error.code).toBe("timeout");
  hang.abort();
  await hung;
  expect(await read()).toEqual({ data: "done" });
  expect(work).toHaveBeenCalledTimes(2);
});

test.each([
  ["ends", reply(200, { name: "g" }), { data: { body: { name: "g" } } }],
  ["cannot be checked on", reply(403, { error: { message: "No" } }), { error: { code: "outcome_unknown" } }],
])("a long-running write that %s is sent once", async (_, lastPoll, expected) => {
  const { ResourceManagementClient } = await import("@azure/arm-resources");
  const accepted = (request, response) =>
    reply(202, "", { location: `${arm.url}/poll`, "retry-after": "0" })(request, response);
  const arm = await service(inTurn(accepted, accepted, lastPoll));
  const credential = { getToken: () => ({ token: "t", expiresOnTimestamp: Infinity }) };
  const client = new ResourceManagementClient(credential, "s", { endpoint: arm.url, allowInsecureConnection: true });
  // A bearer token is refused over plain HTTP.
  client.pipeline.removePolicy({ name: "bearerTokenAuthenticationPolicy" });
  const { write } = await serveWork(() => client.resourceGroups.beginDelete("g", { updateIntervalInMs: 5 }), {
    client,
  });
  const onProgress = vi.fn();
  expect(await write({ onProgress })).toMatchObject(expected);
  expect(arm.requests.map(({ method }) => method)).toEqual(["DELETE", "GET", "GET"]);
  expect(onProgress).toHaveBeenCalled();
});
