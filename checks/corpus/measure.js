import { once } from "node:events";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import { connect } from "../../test/support/mcp-client.js";
import { configFile } from "../../test/support/scratch.js";
import { cachedCatalog } from "./catalog.js";
import { brokenRules, bytesOf } from "./client-rules.js";
import { isApi } from "./not-api.js";
import { resolveSteps } from "./resolve.js";
import { sameFunction } from "./runtime-methods.js";

const FOLDER = fileURLToPath(new URL(".", import.meta.url));
const PRESENT_TARGET = 0.99;

/** Every figure for one entry of `PACKAGES`. */
export async function measure(entry) {
  const tools = await directTools(entry.module);
  const catalog = await cachedCatalog(entry.module, FOLDER);
  const endpoint = createServer((_, response) => response.writeHead(400).end()).listen(0, "127.0.0.1");
  try {
    await once(endpoint, "listening");
    const operations = catalog.entries().map((_, position) => catalog.operation(position));
    return {
      module: entry.module,
      version: catalog.location.version,
      operations: operations.length,
      skipped: catalog.skipped(),
      ...parameterCounts(operations, catalog.sharedType),
      ...(await againstRuntime(entry, operations, catalog, `http://127.0.0.1:${endpoint.address().port}`)),
      tools: tools.length,
      listBytes: bytesOf(tools),
      broken: brokenRules(tools),
    };
  } finally {
    endpoint.close();
    catalog.close();
  }
}

/** The targets that a measurement misses, in words. */
export function missedTargets({ methods, missing, unresolved, broken, tools, operations }) {
  return [
    methods === 0 && "no API method was found at runtime",
    methods - missing.length < methods * PRESENT_TARGET && `${missing.length} of ${methods} API methods are missing`,
    unresolved.length > 0 && `${unresolved.length} operations do not resolve`,
    broken.length > 0 && `${broken.length} client rules are broken`,
    tools !== operations && `${tools} tools are listed for ${operations} operations`,
  ].filter(Boolean);
}

/** The list that a real client receives over stdio, with everything permitted. */
async function directTools(module) {
  const config = configFile({ mode: "direct", sdks: [{ module, allow_mutating: true, allow_sensitive: ["*"] }] });
  const server = await connect(["--config", config, "--no-install"], { cwd: FOLDER });
  try {
    const tools = await server.tools();
    if (tools.length === 0) throw new Error(`No tools are listed.\n${server.stderr()}`);
    return tools;
  } finally {
    await server.close();
  }
}

function parameterCounts(operations, shared) {
  const whole = (schema) => (schema.ref === undefined ? schema : { ...shared(schema.ref), ...schema });
  const isTyped = (schema) => ["type", "native", "enum", "anyOf"].some((keyword) => schema[keyword]) && !schema.opaque;
  const parameters = operations.flatMap(({ steps }) => {
    const declared = steps
      .flatMap((step) => step.call ?? [])
      .flatMap(({ input }) => Object.entries(input.properties ?? {}));
    const names = [...new Set(declared.map(([name]) => name))];
    return names.map((name) => declared.filter(([key]) => key === name).map(([, schema]) => whole(schema)));
  });
  return {
    parameters: parameters.length,
    typed: parameters.filter((overloads) => overloads.every(isTyped)).length,
    described: parameters.filter((overloads) => overloads.some(({ description }) => description)).length,
    documented: operations.filter(({ summary }) => summary).length,
  };
}

async function againstRuntime(entry, operations, catalog, url) {
  const { identity = sameFunction } = entry;
  const sdk = await import(entry.module);
  const clients = entry.clients(sdk, url);
  const [sole, ...others] = Object.values(clients);
  const startOf = ({ client, steps }) => {
    if (client === undefined) return steps[0].get in (sdk.default ?? {}) ? sdk.default : sdk;
    const start = clients[client] ?? (others.length === 0 && catalog.facts.clients.length === 1 ? sole : undefined);
    if (!start) throw new Error(`the corpus builds no ${client}`);
    return start;
  };

  const reached = new Set();
  const aliases = new Set();
  const unresolved = [];
  // `sql.*` are not methods of the client. The database tests call them.
  const own = operations.filter(({ database }) => !database);
  for (const operation of own) {
    try {
      reached.add(identity(await resolveSteps(startOf(operation), operation.steps, catalog.sharedType)));
      for (const alias of operation.aliases ?? []) aliases.add(alias);
    } catch (error) {
      unresolved.push(`${operation.path}: ${error.message}`);
    }
  }

  const found = entry.methods(clients, sdk, catalog.facts.clients[0]?.name);
  const counts = ({ name }) => isApi(entry.module, name);
  const paths = new Map();
  for (const method of found.filter(counts))
    paths.set(identity(method), [...(paths.get(identity(method)) ?? []), method.path]);
  const missing = [...paths].filter(([key, all]) => !reached.has(key) && !all.some((path) => aliases.has(path)));
  return {
    methods: paths.size,
    missing: missing.map(([, [path]]) => path),
    excluded: found.length - found.filter(counts).length,
    repeats: own.length - unresolved.length - reached.size,
    unresolved,
  };
}
