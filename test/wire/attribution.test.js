import { ClientRequest } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { defineTool } from "../../dist/index.js";
import { TRANSPORTS, json, ok, serveCourier } from "./courier.js";

const sdk = { allowMutating: true };
const later = (ms) => (request, response) => setTimeout(ok, ms, request, response);

/** Jobs run in the context of the call that woke the queue, or of the constructor. */
function queue({ workers = 1, byTimer = false } = {}) {
  const jobs = [];
  let running = 0;
  const drain = async () => {
    running++;
    while (jobs.length > 0) await jobs.shift()();
    running--;
  };
  const wake = () => running < workers && drain();
  const timers = [];
  onTestFinished(() => timers.forEach(clearInterval));
  return {
    built: () => byTimer && timers.push(setInterval(wake, 2)),
    add: (job) =>
      new Promise((resolve, reject) => {
        jobs.push(() => job().then(resolve, reject));
        if (!byTimer) wake();
      }),
  };
}

const QUEUES = {
  "no queue": () => ({ add: (job) => sleep(1).then(job) }),
  "a queue": () => queue(),
  "a queue with three workers": () => queue({ workers: 3 }),
  "a queue on a timer": () => queue({ byTimer: true }),
};

/** A read of a `bad` id tries to delete it, and hides the failure. */
const scripted = (add) => (send, name, id) => {
  if (name === "createOrder") return add(() => send("/orders", json({ id })));
  return add(() => send(`/reports/${id}`, { method: id.startsWith("bad") ? "DELETE" : "GET" })).catch(() => ({}));
};

describe.each(Object.entries(QUEUES))("with %s", (_, make) => {
  test.each(["fetch", "http"])("each of 51 calls by %s gets its own verdict", async (transport) => {
    const { add, built } = make();
    const { read, write, requests } = await serveCourier(scripted(add), { sdk, built, transport, handle: later(2) });
    const ids = Array.from({ length: 51 }, (_, at) => ["good", "order", "bad"][at % 3] + (100 + at));
    const results = await Promise.all(ids.map((id) => (id.startsWith("order") ? write : read)(id)));
    expect(results.map(({ error }) => error?.code)).toEqual(
      ids.map((id) => (id.startsWith("bad") ? "denied" : undefined)),
    );
    const arrived = requests.map(({ url, body }) => (body ? JSON.parse(body).id : url.split("/").at(-1)));
    expect(arrived.sort()).toEqual(ids.filter((id) => !id.startsWith("bad")).sort());
  });

  test("a read gains nothing from a write of the same id beside it", async () => {
    const { add, built } = make();
    const { read, write, lines } = await serveCourier(scripted(add), { sdk, built, handle: later(100) });
    const writing = write("bad1");
    await vi.waitUntil(() => lines().length > 0, { interval: 2, timeout: 60_000 });
    expect((await read("bad1")).error.code).toBe("denied");
    expect(await writing).toEqual({ data: { status: 200 } });
    expect(lines()).toEqual(["POST /orders"]);
  });

  test("nor does what a read left behind", async () => {
    const { add, built } = make();
    let left;
    const run = async (send, name, id) => {
      if (name === "createOrder") return add(() => send("/orders", json({ id })));
      left = sleep(50).then(() => add(() => send(`/reports/${id}`, { method: "DELETE" })).catch(() => {}));
    };
    const { read, write, lines } = await serveCourier(run, { sdk, built, handle: later(150) });
    await read("report1");
    await Promise.all([write("order1"), write("order2")]);
    await left;
    expect(lines()).toEqual(["POST /orders", "POST /orders"]);
  });
});

test("a write that is cancelled in the SDK's queue is never sent, and the next one is", async () => {
  const { add } = queue();
  const queued = vi.fn(add);
  let answer;
  const handle = (request, response) => (answer ? ok(request, response) : (answer = () => ok(request, response)));
  const { write, requests } = await serveCourier(scripted(queued), { sdk, handle });
  const cancel = new AbortController();
  const calls = [write("first"), write("second", { signal: cancel.signal }), write("third")];
  await vi.waitUntil(() => answer && queued.mock.calls.length === 3, 60_000);
  cancel.abort();
  await calls[1];
  answer();
  await Promise.all(calls);
  expect(requests.map(({ body }) => JSON.parse(body).id)).toEqual(["first", "third"]);
});

test("with no queue, a read does not wait for a slow write", async () => {
  let answer;
  const handle = (request, response) =>
    (request.method === "GET" ? ok : () => (answer = () => ok(request, response)))(request, response);
  const { read, write } = await serveCourier(
    scripted((job) => job()),
    { sdk, handle },
  );
  const writing = write();
  await vi.waitUntil(() => answer, 60_000);
  expect(await read()).toEqual({ data: { status: 200 } });
  answer();
  expect(await writing).toEqual({ data: { status: 200 } });
});

describe("the host program", () => {
  test.each(Object.keys(TRANSPORTS))("sends what it likes by %s during a read", async (transport) => {
    let proceed;
    const run = (send) => new Promise((resolve) => (proceed = resolve)).then(() => send("/report"));
    const { read, url, lines } = await serveCourier(run, { transport });
    const reading = read();
    await vi.waitUntil(() => proceed, 60_000);
    await TRANSPORTS[transport](`${url}/own`, { method: "DELETE" });
    proceed();
    expect(await reading).toEqual({ data: { status: 200 } });
    expect(lines()).toEqual(["DELETE /own", "GET /report"]);
  });

  test("does so from its progress callback and its own tools too", async () => {
    const sent = [];
    const put = (path) => sent.push(fetch(courier.url + path, { method: "PUT" }));
    const tool = defineTool({
      name: "own",
      description: "Its own.",
      effect: "read",
      run: async () => (put("/tool"), {}),
    });
    const handle = ({ method }, response) => response.writeHead(method === "GET" ? 503 : 200).end();
    const run = async (send) => Promise.reject(await send("/report"));
    const courier = await serveCourier(run, { handle, sdk: { maxRetries: 1 }, config: { tools: [tool] } });
    await courier.read("r1", { onProgress: () => put("/progress") });
    await courier.server.call("tools.own");
    await Promise.all(sent);
    expect(courier.lines().filter((line) => line.startsWith("PUT"))).toEqual(["PUT /progress", "PUT /tool"]);
  });

  test("is left as it was by close", async () => {
    const { channel } = await import("node:diagnostics_channel");
    const traces = () => ["agent" in ClientRequest.prototype, channel("undici:request:create").hasSubscribers];
    const { read, server } = await serveCourier((send) => send("/report"));
    expect(traces()).toEqual([false, false]);
    await read();
    expect(traces()).toEqual([true, true]);
    await server.close();
    expect(traces()).toEqual([false, false]);
  });
});
