import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { inTurn, reply } from "../executor/services.js";
import { TRANSPORTS, json, ok, serveCourier } from "./courier.js";

const sdk = { allowMutating: true };
const reset = (_, response) => (response.stream ? response.stream.close(2) : response.socket.resetAndDestroy());

/** Four tries, each with a new nonce. */
async function stubbornly(send, _, id) {
  for (let attempt = 1; ; attempt++) {
    const answer = await send(`/orders?nonce=${attempt}`, json({ id, attempt })).catch((error) => ({ error }));
    if (answer.status === 200 || attempt === 4) return answer;
  }
}

describe.each(Object.keys(TRANSPORTS))("a write by %s", (transport) => {
  test.each([
    [
      "a 500",
      reply(500, {}),
      { code: "sdk_error", status: 500, message: expect.stringContaining("may have taken effect") },
    ],
    ["a 504", reply(504, {}), { code: "outcome_unknown" }],
    [
      "a 429",
      reply(429, {}, { "retry-after": "7" }),
      { code: "rate_limited", retryAfterSeconds: 7, message: expect.stringContaining("did not take effect") },
    ],
    ["a reset", reset, { code: "outcome_unknown" }],
  ])("is not repeated after %s", async (_, fault, error) => {
    const { write, requests } = await serveCourier(stubbornly, { transport, sdk, handle: inTurn(fault, ok) });
    expect(await write()).toMatchObject({ error });
    expect(requests).toHaveLength(1);
  });

  test("is sent again after a challenge", async () => {
    const { write, requests } = await serveCourier(stubbornly, { transport, sdk, handle: inTurn(reply(401, {}), ok) });
    expect(await write()).toEqual({ data: { status: 200 } });
    expect(requests.map(({ body }) => JSON.parse(body).attempt)).toEqual([1, 2]);
  });

  test("may be made of several requests", async () => {
    const run = async (send) => {
      await send("/file?uploads", json({}));
      await Promise.all([1, 2, 3].map((part) => send(`/file?part=${part}`, { method: "PUT", body: "same" })));
      return send("/file?complete", json({}));
    };
    const { write, requests } = await serveCourier(run, { transport, sdk });
    expect(await write()).toEqual({ data: { status: 200 } });
    expect(requests).toHaveLength(5);
  });
});

test("a write is not sent again while its first try is unanswered", async () => {
  const run = (send) => Promise.race([send("/orders", json({})), sleep(50).then(() => send("/orders", json({})))]);
  const { write, requests } = await serveCourier(run, { sdk, handle: () => {} });
  expect((await write()).error.code).toBe("outcome_unknown");
  expect(requests.length).toBeLessThan(2);
});

test("a batch goes on to its next item after one has failed", async () => {
  const run = async (send, _, ids) => {
    for (const id of ids.split(",")) await send("/orders", json({ id }));
  };
  const { write, requests } = await serveCourier(run, { sdk, handle: inTurn(reply(500, {}), ok) });
  await write("first,second");
  expect(requests.map(({ body }) => JSON.parse(body).id)).toEqual(["first", "second"]);
});

test("nothing more of a cancelled write leaves", async () => {
  const cancel = new AbortController();
  let rest;
  const run = async (send) => {
    await send("/first", json({}));
    cancel.abort();
    rest = sleep(20).then(() => Promise.allSettled([send("/second", json({})), send("/third")]));
    return rest;
  };
  const { write, lines } = await serveCourier(run, { sdk });
  expect((await write("o1", { signal: cancel.signal })).error.code).toBe("outcome_unknown");
  await rest;
  expect(lines()).toEqual(["POST /first"]);
});

test("a write that the SDK sends after it has returned still goes", async () => {
  const run = async (send, _, id) => void setTimeout(send, 20, "/events", json({ id }));
  const { write, lines } = await serveCourier(run, { sdk });
  await write();
  await vi.waitUntil(() => lines().length > 0);
  expect(lines()).toEqual(["POST /events"]);
});
