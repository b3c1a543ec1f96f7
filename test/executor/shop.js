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
