import { expect, test, vi } from "vitest";
import { answerOf, seen, serveShop } from "./shop.js";

const report = async (name, options, config) =>
  (await serveShop({}, config)).call("shop.reports.get", { name }, options);

test("turns dates, bigints, sets and cycles into JSON, and keeps a value that is merely repeated", async () => {
  expect((await report("awkward")).data).toEqual({
    at: "1970-01-01T00:00:00.000Z",
    total: "18446744073709551616",
    cyclic: { name: "loop", self: "[circular]" },
    pair: [{ n: 1 }, { n: 1 }],
    names: ["a"],
  });
  expect(await report("nothing")).toEqual({ data: null });
});

test("removes an HTTP envelope, but not a payload that resembles one", async () => {
  expect(await report("envelope")).toEqual({ data: { id: 1 } });
  expect((await report("lookalike")).data).toMatchObject({ id: 7, status: 200 });
});

test("takes the data from an HTTP library's response, however it has been added to", async () => {
  const data = { id: 1 };
  const spent = Response.json(data);
  Object.assign(spent, { data: await spent.json(), size: 0 });
  const timed = { data, status: 200, statusText: "OK", headers: {}, config: {}, duration: 3 };
  for (const response of [spent, timed]) expect(await answerOf(() => response)).toEqual({ data });
});

test("reads an imitation of a response that has no stream", async () => {
  const arrayBuffer = async () => new TextEncoder().encode("text").buffer;
  expect(await answerOf(() => ({ ok: true, status: 200, headers: {}, arrayBuffer }))).toEqual({ data: "text" });
});

test("does not set off the requests that a model's getters make", async () => {
  const request = vi.fn(async () => ({}));
  const service = { fetch: request };
  class Issue {
    id = 1;
    get assignee() {
      return service.fetch();
    }
    get team() {
      return request();
    }
    get label() {
      return "a";
    }
  }
  const { data } = await answerOf(() => [new Issue(), new Issue(), new Issue()]);
  expect(data).toEqual(Array(3).fill({ id: 1, label: "a" }));
  // Only running it shows what `team` does.
  expect(request).toHaveBeenCalledTimes(1);
});

test.each([500, 2000, 9000])("cuts a result to %i characters at whole items, keeping small fields", async (limit) => {
  const rows = await report("rows", {}, { maxResponseChars: limit });
  expect(JSON.stringify(rows).length).toBeLessThanOrEqual(limit);
  expect(rows.data.at(-1)).toEqual({ id: rows.data.length - 1, title: `Row "${rows.data.length - 1}" 🎉` });
  expect(rows.truncated.hint).toContain(`${rows.data.length} of 500 items`);

  const document = await report("document", {}, { maxResponseChars: limit });
  expect(JSON.stringify(document).length).toBeLessThanOrEqual(limit);
  expect(document.data).toEqual({
    id: 1,
    body: expect.stringMatching(/^["🎉\n]+…(?:\[\d+ characters left out\]…["🎉\n]+)?$/u),
    etag: "abc",
  });
});

test("selects before it cuts", async () => {
  expect(await report("rows", { select: "[-2:].id" }, { maxResponseChars: 500 })).toEqual({ data: [498, 499] });
});

test("a bad select neither costs a write nor hides one", async () => {
  const server = await serveShop({ allowMutating: true });
  const create = (select) => server.call("shop.orders.create", { region: "eu" }, { select });
  expect((await create("[")).error.code).toBe("invalid_arguments");
  expect(seen.calls).toEqual([]);
  expect(await create("length(id)")).toEqual({ data: { id: 1 }, notice: expect.stringContaining("succeeded") });
});

test.each([
  [401, "auth"],
  [403, "auth"],
  [404, "not_found"],
  [429, "rate_limited"],
  [422, "sdk_error"],
  [503, "sdk_error"],
])("a %i gives %s with the service's own message", async (status, code) => {
  const { error } = await (await serveShop({ maxRetries: 0 })).call("shop.reports.getFailure", { status });
  expect(error).toEqual({ code, status, origin: "sdk", message: "Nope", hint: expect.any(String) });
});

test("a read that hangs times out and is aborted; a write that hangs has an unknown outcome", async () => {
  const server = await serveShop({ timeoutSeconds: 1, allowMutating: true });
  await server.call("shop.reports.getSettings");
  const [read, write] = await Promise.all([
    server.call("shop.orders.getSlowly"),
    server.call("shop.orders.create", { region: "eu", hang: true }),
  ]);
  expect([read.error.code, write.error.code]).toEqual(["timeout", "outcome_unknown"]);
  expect(seen.calls.find(({ name }) => name === "getSlowly").parameters[0].signal.aborted).toBe(true);
});

test("a write that is cancelled while its client is being built is never sent", async () => {
  const cancel = new AbortController();
  const create = vi.fn();
  const createClient = () => (cancel.abort(), new Promise((resolve) => setImmediate(resolve, { orders: { create } })));
  const authPlugins = [{ name: "slow", matches: () => true, createClient }];
  const server = await serveShop({ allowMutating: true }, { authPlugins });
  const { error } = await server.call("shop.orders.create", { region: "eu" }, { signal: cancel.signal });
  expect(error).toMatchObject({ code: "timeout", message: expect.stringContaining("cancelled") });
  await server.call("shop.orders.create", { region: "us" });
  expect(create.mock.calls).toEqual([[{ region: "us" }]]);
});
