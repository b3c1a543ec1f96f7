import { once } from "node:events";
import { request } from "node:http";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import axios from "axios";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { inTurn, reply } from "../executor/services.js";
import { json, ok, serveCourier } from "./courier.js";

const sdk = { allowMutating: true };

describe("it is no repeat", () => {
  /** The rest of the answer is late, so a client that has seen enough drops it. */
  const headOnly = (status, headers) => (_, response) => response.writeHead(status, headers).write(" ");

  test.each([
    ["axios", (url, id) => axios.post(url, { id }).then(({ status }) => ({ status }))],
    ["fetch", (url, id) => fetch(url, json({ id })).then(({ status }) => ({ status }))],
  ])("when %s follows a 307 to the same path", async (_, post) => {
    const handle = inTurn(headOnly(307, { location: "/orders?region=eu" }), ok);
    const courier = await serveCourier((_, __, id) => post(`${courier.url}/orders`, id), { sdk, handle });
    expect(await courier.write()).toEqual({ data: { status: 200 } });
    expect(courier.lines()).toEqual(["POST /orders", "POST /orders?region=eu"]);
  });

  test("after a challenge whose body the SDK dropped", async () => {
    const run = async (send, _, id) => {
      await (await fetch(`${courier.url}/orders`, json({ id }))).body.cancel();
      await sleep(10);
      return send("/orders", json({ id }));
    };
    const courier = await serveCourier(run, { sdk, handle: inTurn(headOnly(401), ok) });
    expect(await courier.write()).toEqual({ data: { status: 200 } });
  });

  test.each([
    ["an RPC method", (step, id) => ["/rpc", json({ method: `${step}Order`, params: { id } })]],
    ["a header", (step, id) => ["/", { ...json({ id }), headers: { "x-amz-target": `Shop.${step}Order` } }]],
    ["a document", (step, id) => ["/graphql", json({ query: `mutation { ${step}Order(id: "${id}") { id } }` })]],
    ["the query's names", (step, id) => [`/orders/${id}?${step}`, json({})]],
  ])("when %s asks one path for something else", async (_, asking) => {
    const run = (send, _, id) => send(...asking("update", id)).then(() => send(...asking("create", id)));
    const { write } = await serveCourier(run, { sdk, handle: inTurn(reply(404, {}), ok) });
    expect(await write()).toEqual({ data: { status: 200 } });
  });

  test("when a write tries its own look-up again", async () => {
    const run = async (send, _, id) => {
      for (let tries = 0; tries < 2; tries++) await send("/graphql", json({ query: `{ order(id: "${id}") { id } }` }));
      return send("/orders", json({ id }));
    };
    const { write } = await serveCourier(run, { sdk, handle: inTurn(reply(503, {}), ok) });
    expect(await write()).toEqual({ data: { status: 200 } });
  });
});

test("a write is not repeated because its route looks like a sign-in", async () => {
  const post = (send, id) => send("/sessions?key=courier-api-key", { method: "POST", body: JSON.stringify({ id }) });
  const run = (send, _, id) => post(send, id).then(() => post(send, id));
  const { write, requests } = await serveCourier(run, { sdk, handle: inTurn(reply(500, {}), ok) });
  expect((await write("order1")).error.message).toContain("may have taken effect");
  expect(requests).toHaveLength(1);
});

test("a stopped repeat tells of the steps before it", async () => {
  const run = async (send, _, id) => {
    for (const path of ["/orders", "/payments", "/payments"]) await send(path, json({ id }));
  };
  const { write } = await serveCourier(run, { sdk, handle: inTurn(ok, reply(429, {})) });
  expect((await write()).error.message).toContain("Earlier requests of this call were accepted");
});

test.each([
  ["wait for it", true],
  ["have returned", false],
])("a batch of writes that %s is sent once", async (_, waits) => {
  const ids = [];
  let flushed;
  const flush = async (send) => {
    await vi.waitUntil(() => ids.length === 3, { interval: 2, timeout: 60_000 });
    await sleep(10);
    for (let attempt = 0; attempt < 3; attempt++) await send("/batch", json({ ids, attempt })).catch(() => {});
  };
  const run = async (send, _, id) => {
    ids.push(id);
    flushed ??= flush(send);
    if (waits) await flushed;
  };
  const { write, requests } = await serveCourier(run, { sdk, handle: reply(500, {}) });
  const results = await Promise.all(["first", "second", "third"].map((id) => write(id)));
  await flushed;
  expect(requests).toHaveLength(1);
  expect(results.map(({ error }) => error !== undefined)).toEqual([waits, waits, waits]);
});

test("not even the head of a held request leaves when its body is bytes", async () => {
  let arrived = "";
  const listener = createServer((socket) => socket.on("data", (bytes) => (arrived += bytes)).on("error", () => {}));
  await once(listener.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void listener.close());
  const run = async () => {
    const sent = request(`http://127.0.0.1:${listener.address().port}/reports/1/archive`, { method: "POST" });
    sent.setHeader("content-length", 2).write(Buffer.from("{"));
    await once(sent, "socket");
    await sleep(50);
    await once(sent.end(Buffer.from("}")), "response");
  };
  const { read } = await serveCourier(run);
  expect((await read()).error.code).toBe("denied");
  expect(arrived).toBe("");
});
