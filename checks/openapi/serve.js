import { join } from "node:path";
import { createServer } from "../../dist/index.js";
import { scratch } from "../../test/support/scratch.js";

/** Serves a document with everything permitted, and a cache of its own. `warnings` are what it logged. */
export async function serve(document, baseUrl) {
  const folder = scratch({ "openapi.json": document });
  const warnings = [];
  const warn = (text) => warnings.push(text);
  const sdk = { name: "api", openapi: join(folder, "openapi.json"), baseUrl, allowedHosts: ["127.0.0.1"] };
  const server = await createServer({
    sdks: [{ ...sdk, allowMutating: true, allowSensitive: ["*"], maxRetries: 0 }],
    cacheDir: folder,
    log: { debug() {}, info() {}, warn, error: warn },
  });
  return { server, warnings };
}
