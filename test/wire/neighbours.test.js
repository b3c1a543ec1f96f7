// One call, name or server must not be judged by what another did.
import { request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { serve } from "../executor/shop.js";
import { MODULE, TRANSPORTS, json, ok, script, serveCourier, startService } from "./courier.js";

const sdk = { allowMutating: true };

/** Its one timer keeps the context in which it was first started, as one made at import does. */
function timerQueue() {
  const jobs = [];
  let timer;
  onTestFinished(() => clearInterval(timer));
  return {
    built: () => void (timer ??= setInterval(() => jobs.shift()?.(), 2)),
    add: (job) => new Promise((resolve, reject) => jobs.push(() => job().then(resolve, reject))),
  };
}

test("a package's timer serves the next server after the first has closed", async () => {
  const { add, built } = timerQueue();
  const run = (send, _, id) => add(() => send("/orders", json({ id })));
  for (const id of ["first", "second"]) {
    const { write, server } = await serveCourier(run, { sdk, built });
    expect(await write(id)).toEqual({ data: { status: 200 } });
    await server.close();
  }
});

test.each(["fetch", "http"])("two names that share a queue each keep their own rules, by %s", async (transport) => {
  const [one, two] = [await startService(), await startService()];
  const { add, built } = timerQueue();
  const send = (url, init) => add(() => TRANSPORTS[transport](url, init));
  const targets = { toOne: one, toTwo: two };
  const run = (_, id) => (id in targets ? send(`${targets[id].url}/${id}`) : send(`${two.url}/search`, json({ id })));
  Object.assign(script, { run, built, closing: () => {} });
  const named = (name, { url }, rules) => {
    const options = { baseUrl: url, apiKey: "courier-api-key" };
    return { name, module: MODULE, options, maxRetries: 0, allowedHosts: [new URL(url).host], ...rules };
  };
  const server = await serve({ sdks: [named("one", one), named("two", two, { allowInferredReads: false })] });
  const outcome = async (name, id) => (await server.call(`${name}.getReport`, { id })).error?.code;
  expect(await outcome("one", "toOne")).toBeUndefined();
  expect(await outcome("two", "toTwo")).toBeUndefined();
  expect(await outcome("two", "toOne")).toBe("denied");
  expect(await outcome("two", "posted")).toBe("denied");
  expect([one.lines(), two.lines()]).toEqual([["GET /toOne"], ["GET /toTwo"]]);
});

test("a write that the SDK rejected leaves no permission for a read to use", async () => {
  const { add, built } = timerQueue();
  const run = async (send, name, id) => {
    if (name === "createOrder") throw new Error("No such product.");
    return add(() => send(`/reports/${id}`, { method: "PUT" }));
  };
  const { read, write, lines } = await serveCourier(run, { sdk, built });
  await write("item1");
  expect((await read("item1")).error?.code).toBe("denied");
  expect(lines()).toEqual([]);
});

test("a call with few arguments is not given its neighbour's request", async () => {
  const run = (send, _, id) => (id === "-" ? sleep(100).then(() => send("/all")) : sleep(20).then(() => send("/one")));
  const handle = ({ url }, response) => response.writeHead(url === "/one" ? 500 : 200).end();
  const { read } = await serveCourier(run, { handle });
  const [one, all] = await Promise.all([read("sent in a header"), read("-")]);
  expect([one.error?.status, all]).toEqual([500, { data: { status: 200 } }]);
});

test.each(["/reports/report1/refresh", "/users/report1/tokens"])("POST %s is no sign-in", async (path) => {
  const { read, lines } = await serveCourier((send) => send(`${path}?key=courier-api-key`, { method: "POST" }));
  expect((await read("report1")).error?.code).toBe("denied");
  expect(lines()).toEqual([]);
});

test("a token that others wait for is still fetched when a write is cancelled", async () => {
  const cancel = new AbortController();
  let token;
  const calls = [];
  const run = async (send, _, id) => {
    calls.push(id);
    token ??= vi
      .waitUntil(() => cancel.signal.aborted, { interval: 2, timeout: 60_000 })
      .then(() => send("/oauth/token", { method: "POST", body: "grant_type=client_credentials" }));
    await token;
    return send("/orders", json({ id }));
  };
  const { write, requests } = await serveCourier(run, { sdk });
  const writes = [write("one", { signal: cancel.signal }), write("another long id")];
  await vi.waitUntil(() => calls.length === 2, 60_000);
  cancel.abort();
  expect(await writes[1]).toEqual({ data: { status: 200 } });
  expect(requests.map(({ body }) => body)).toEqual(["grant_type=client_credentials", '{"id":"another long id"}']);
});

test.each(["ann@acme.test", "https://acme.test/about", "80"])("%s in a body chooses no host", async (id) => {
  // The service stands in as a proxy for a host that only the SDK's code knows.
  const run = () =>
    new Promise((resolve, reject) => {
      const { method, headers, body } = json({ id });
      request(courier.url, { method, headers, path: "http://api.acme.test/search" }, (response) =>
        resolve({ status: response.resume().statusCode }),
      )
        .on("error", reject)
        .end(body);
    });
  const courier = await serveCourier(run, { handle: ok });
  expect(await courier.read(id)).toEqual({ data: { status: 200 } });
});

test("a refused read that the SDK tries again is not charged to the write whose context it borrows", async () => {
  const { add, built } = timerQueue();
  let left;
  const run = async (send, name, id) => {
    if (name === "getReport") return add((left = () => send(`/reports/${id}`, { method: "DELETE" })));
    await left().catch(() => {});
    return send("/orders", json({ id }));
  };
  const { read, write, lines } = await serveCourier(run, { sdk, built });
  expect((await read("report1")).error.code).toBe("denied");
  expect(await write("order1")).toEqual({ data: { status: 200 } });
  expect(lines()).toEqual(["POST /orders"]);
});
