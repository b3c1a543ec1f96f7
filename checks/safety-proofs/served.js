import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cachedCatalog } from "../corpus/catalog.js";
import { cliJson, ROOT } from "../../test/support/cli.js";
import { connect } from "../../test/support/mcp-client.js";
import { configFile, scratch } from "../../test/support/scratch.js";
import { generateArguments } from "./arguments.js";

const RECORDER = new URL("record-connections.js", import.meta.url).href;
const lines = (file) => readFileSync(file, "utf8").split("\n").filter(Boolean);

/** Every operation, as the default policy lists it, with a generator of arguments. */
export async function operationsOf({ name, module }) {
  const config = configFile({ sdks: [{ name, module }] });
  const listed = await cliJson(["list", "--all", "--config", config, "--no-install"]);
  const catalog = await cachedCatalog(module, ROOT);
  const positions = new Map(catalog.entries().map(({ path }, position) => [`${name}.${path}`, position]));
  const operations = (listed.data ?? listed).map((listing) => ({
    ...listing,
    generate: (options) => generateArguments(catalog.operation(positions.get(listing.id)), catalog.sharedType, options),
  }));
  return { operations, catalog, version: catalog.location.version, close: () => catalog.close() };
}

/** The built server over stdio, with one SDK pointed at `backend`. */
export async function serve(
  { name, module, planted, at },
  backend,
  policy = {},
  cacheDir = process.env.SDK2MCP_CACHE_DIR,
) {
  const folder = scratch({ connections: "", audit: "" });
  const { env, ...settings } = at(backend.url, planted);
  const sdks = [{ name, module, ...settings, ...policy }];
  const config = configFile({ mode: "search", auditLog: join(folder, "audit"), sdks });
  const server = await connect(["--config", config, "--no-install", "--debug"], {
    env: {
      ...env,
      SDK2MCP_CACHE_DIR: cacheDir,
      NODE_OPTIONS: `${process.env.NODE_OPTIONS} --import=${RECORDER}`,
      SAFETY_CONNECTIONS_FILE: join(folder, "connections"),
    },
  });
  return {
    /** One call at a time, so that `requests` are this call's. `output` is all that the MCP client received. */
    async call(tool, operation, args, options) {
      const output = await server.client.callTool({
        name: tool,
        arguments: { operation, arguments: args, ...options },
      });
      return { output: JSON.stringify(output), result: output.structuredContent, requests: backend.requests.splice(0) };
    },
    log: server.stderr,
    audit: () => lines(join(folder, "audit")),
    connections: () => lines(join(folder, "connections")),
    close: server.close,
  };
}
