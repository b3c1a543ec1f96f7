import { expect, onTestFinished, test, vi } from "vitest";
import { serveShop } from "../executor/shop.js";
import { HTTP_CLIENTS } from "../support/http-mcp.js";

test("a 2025 client cancels its own waiting write over HTTP, and not another's with the same id", async () => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  const [begun, deleted] = [vi.fn(() => held), []];
  const instance = { reports: { get: begun }, orders: { delete: async (id) => deleted.push(id) } };
  const server = await serveShop({ instance, allowMutating: true, maxConcurrency: 1 });
  const { url } = await server.serveHttp({ port: 0 });
  const slow = server.call("shop.reports.get", { name: "any" });
  await vi.waitUntil(() => begun.mock.calls.length > 0, { timeout: 60_000 });

  // Once a POST has been answered, the server has acted on it.
  const answered = [];
  const realFetch = fetch;
  vi.stubGlobal("fetch", async (address, init) => {
    const response = await realFetch(address, init);
    answered.push(JSON.parse(init.body ?? "{}").method);
    return response;
  });
  onTestFinished(() => vi.unstubAllGlobals());
  const seen = (method, times) => vi.waitUntil(() => answered.filter((one) => one === method).length === times, 10_000);
  const [mine, theirs] = [await HTTP_CLIENTS.older(url), await HTTP_CLIENTS.older(url)];
  onTestFinished(() => Promise.all([mine.close(), theirs.close()]));
  const remove = (client, id, options) =>
    client.callTool({ name: "shop.orders.delete", arguments: { id } }, undefined, options);
  const cancel = new AbortController();
  const [cancelled, kept] = [remove(mine, 1, { signal: cancel.signal }), remove(theirs, 2)];
  await seen("tools/call", 2);
  cancel.abort();
  await expect(cancelled).rejects.toThrow();
  await seen("notifications/cancelled", 1);

  release("done");
  await slow;
  expect((await kept).isError).toBeUndefined();
  await remove(mine, 3);
  expect(deleted).toEqual([2, 3]);
});
