import { describe, expect, test } from "vitest";
import { inTurn, reply } from "../executor/services.js";
import { json, ok, serveCourier } from "./courier.js";

const SHAPES = {
  "throws text": () => Promise.reject("No."),
  "throws an object of its own": () => Promise.reject({ problem: { kind: 7 } }),
  "throws with a status that it made up": () => Promise.reject(Object.assign(new Error("Failed"), { status: 500 })),
  "returns the complaint": async () => ({ message: "No." }),
};

describe.each(Object.entries(SHAPES))("an SDK that %s", (_, fail) => {
  test.each([
    [401, { code: "auth" }],
    [404, { code: "not_found" }],
    [429, { code: "rate_limited", retryAfterSeconds: 600 }],
  ])("gives the code of the %i that the wire saw", async (status, error) => {
    const handle = reply(status, {}, { "retry-after": "600" });
    const { read } = await serveCourier((send) => send("/report").then(fail), { handle });
    expect(await read()).toMatchObject({ error: { ...error, status } });
  });
});

test("a read is retried on a status that only the wire saw", async () => {
  const run = async (send) => ((await send("/report")).status === 200 ? { status: 200 } : Promise.reject("No."));
  const { read } = await serveCourier(run, { handle: inTurn(reply(503, {}), ok), sdk: { maxRetries: 1 } });
  expect(await read()).toEqual({ data: { status: 200 } });
});

test("a write whose failure the SDK swallows is not reported as done", async () => {
  const run = async (send) => void (await send("/stock"), await send("/orders", json({})));
  const { write } = await serveCourier(run, { handle: inTurn(ok, reply(422, {})), sdk: { allowMutating: true } });
  expect(await write()).toMatchObject({ error: { status: 422 } });
});

test.each([
  ["false for what is missing", [reply(404, {})], false],
  ["null for what is missing", [reply(404, {})], null],
  ["what it could get", [ok, reply(403, {})], { status: 200 }],
])("an SDK may answer with %s", async (_, replies, data) => {
  const run = async (send) => {
    for (let count = 0; count < replies.length; count++) await send("/report");
    return data;
  };
  const { read } = await serveCourier(run, { handle: inTurn(...replies) });
  expect(await read()).toEqual({ data });
});
