import { fileURLToPath } from "node:url";
import { afterAll, beforeEach } from "vitest";
import { createServer } from "../../dist/index.js";
import { sendJson, startHttpServer } from "../support/http-server.js";

const log = { debug() {}, info() {}, warn() {}, error: console.error };

/** A recording service, and a way to serve these fixtures against it. */
export async function recordedSdks(names = ["rest", "rpc", "untyped"]) {
  const service = await startHttpServer((_, response) => sendJson(response, 200, { id: "1" }));
  const servers = [];
  beforeEach(() => void service.requests.splice(0));
  afterAll(() => Promise.all([service, ...servers].map((one) => one.close())));
  const serve = async (settings = {}) => {
    const sdks = names.map((name) => ({
      name,
      module: fileURLToPath(new URL(`../fixtures/safety/${name}`, import.meta.url)),
      options: { baseUrl: service.url, apiKey: "planted-api-key" },
      ...settings,
    }));
    const server = await createServer({ log, sdks });
    servers.push(server);
    await server.list();
    return server;
  };
  return { serve, requests: service.requests };
}
