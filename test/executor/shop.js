import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { createServer } from "../../dist/index.js";
import { seen } from "../fixtures/executor/shop/index.js";

export { seen };

export const fixture = (name) => fileURLToPath(new URL(`../fixtures/executor/${name}`, import.meta.url));

/** A server that closes with the test. `warnings` holds what it has warned of. */
export async function serve(config) {
  const warnings = [];
  const log = { debug() {}, info() {}, warn: (message) => warnings.push(message), error: console.error };
  const server = await createServer({ log, ...config });
  onTestFinished(() => server.close());
  return Object.assign(server, { warnings });
}

/** Serves the shop fixture, which records in `seen` what reaches it. */
export function serveShop(sdk = {}, config = {}) {
  Object.assign(seen, { calls: [], clients: 0 });
  return serve({
    sdks: [{ name: "shop", module: fixture("shop"), options: { apiKey: "shop-key" }, ...sdk }],
    ...config,
  });
}

/**
 * Serves `client` with a `read` and a `write` that both run `work`. This puts any SDK's real answers and errors through
 * the executor without building that SDK's catalog.
 */
export async function serveWork(work, { client = {}, sdk = {}, config = {} } = {}) {
  const instance = Object.assign(client, { reports: { get: () => work() }, orders: { delete: () => work() } });
  const server = await serveShop({ instance, allowMutating: true, maxRetries: 0, ...sdk }, config);
  return {
    read: (options) => server.call("shop.reports.get", { name: "any" }, options),
    write: (options) => server.call("shop.orders.delete", { id: 1 }, options),
  };
}

export const answerOf = async (work, settings) => (await serveWork(work, settings)).read();
