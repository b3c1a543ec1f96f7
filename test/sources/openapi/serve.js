import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { createServer } from "../../../dist/index.js";
import { sendJson, startHttpServer } from "../../support/http-server.js";
import { scratch } from "../../support/scratch.js";

export const text = { type: "string" };
export const object = (properties, more) => ({ type: "object", properties, ...more });
export const list = (items) => ({ type: "array", items });
export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const content = (schema, type = "application/json", more) => ({ content: { [type]: { schema, ...more } } });
export const described = (paths, more) => ({ openapi: "3.0.3", info: { title: "Yard", version: "1" }, paths, ...more });

export async function backend(handle = (_, response) => sendJson(response, 200, { ok: true })) {
  const server = await startHttpServer(handle);
  onTestFinished(server.close);
  return server;
}

/** Serves `document` as `yard`, with writes permitted. `last()` is the request that the service received last. */
export async function serve(document, { sdk, files, handle, env = {}, folder = scratch() } = {}) {
  const service = await backend(handle);
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
  const home = scratch({ "api/yard.yaml": document, ...files });
  const warnings = [];
  const warn = (line) => warnings.push(line);
  const server = await createServer({
    sdks: [{ name: "yard", openapi: join(home, "api/yard.yaml"), baseUrl: service.url, allowMutating: true, ...sdk }],
    cacheDir: folder,
    log: { debug() {}, info() {}, warn, error: warn },
  });
  onTestFinished(server.close);
  return {
    ...server,
    service,
    home,
    last: () => service.requests.at(-1),
    ids: async () => (await server.list({ all: true })).map(({ id }) => id.replace("yard.", "")),
    inputOf: async (id) => (await server.describe(id)).data.inputSchema,
    warnings: async () => (await server.list().catch(() => {}), warnings.join("\n")),
  };
}
