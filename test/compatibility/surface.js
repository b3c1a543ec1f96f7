// Reads what a built copy offers its users, from the outside. Each line is a subject, then the names that it has.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { InMemoryTransport } from "@modelcontextprotocol/sdk/inMemory.js";
import { runNode } from "../support/cli.js";

/** The SDKs that the tests install, by the name that each is given when the config gives none. */
export const SDKS = {
  octokit: "octokit",
  kubernetes: "@kubernetes/client-node",
  s3: "@aws-sdk/client-s3",
  arm_resources: "@azure/arm-resources",
  storage_blob: "@azure/storage-blob",
  storage: "@google-cloud/storage",
  notion: "@notionhq/client",
  slack: "@slack/web-api",
  date_fns: "date-fns",
  ioredis: "ioredis",
  openai: "openai",
  stripe: "stripe",
  twilio: "twilio",
};

export const libraryOf = (root) => import(pathToFileURL(join(root, "dist/index.js")).href);

const line = (subject, names) => [subject, ...[...new Set(names)].sort()].join(" ");
const inputNames = (schema) => Object.keys(schema.properties ?? {}).map(encodeSpaces);
const encodeSpaces = (name) => name.replace(/\s/g, encodeURIComponent);

async function withServer(root, options, use) {
  const server = await (await libraryOf(root)).createServer(options);
  try {
    return await use(server);
  } finally {
    await server.close();
  }
}

async function exported(root) {
  const { bin, exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  return [
    line("bin", Object.keys(bin)),
    line("entries", Object.keys(exports)),
    line("exports", Object.keys(await libraryOf(root))),
  ];
}

async function commands(root) {
  const help = async (...args) => (await runNode([join(root, "dist/cli.js"), ...args, "--help"])).stdout;
  const flags = (text) => [...text.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)/gm)].flatMap((match) => match.slice(1));
  const top = await help();
  const names = /^Commands:\n([^]*?)\n\n/m.exec(top)[1].match(/(?<=^ {2})[\w-]+/gm);
  const each = names.filter((name) => name !== "help").map(async (name) => [name, await help(name)]);
  return [["sdk2mcp", top], ...(await Promise.all(each))].map(([name, text]) =>
    line(name, flags(text).filter(Boolean)),
  );
}

/** The keys and the fixed values of the config file, from its schema. */
function configKeys(root) {
  const places = new Map();
  const visit = (schema, path) => {
    if (typeof schema !== "object") return;
    const values = schema.enum ?? ("const" in schema ? [schema.const] : []);
    const names = [...Object.keys(schema.properties ?? {}), ...values.map((value) => `=${value}`)];
    if (names.length) places.set(path, [...(places.get(path) ?? []), ...names]);
    for (const [key, inner] of Object.entries(schema.properties ?? {})) visit(inner, `${path}.${key}`);
    for (const inner of [...(schema.anyOf ?? []), ...(schema.oneOf ?? [])]) visit(inner, path);
    visit(schema.items, `${path}[]`);
    visit(schema.additionalProperties, `${path}.*`);
  };
  visit(JSON.parse(readFileSync(join(root, "config/sdks.schema.json"), "utf8")), "config");
  return [...places].map(([path, names]) => line(path, names));
}

/** The variables that the built code names. What they do is tested with the feature that reads them. */
function variables(root) {
  const code = readdirSync(join(root, "dist"), { recursive: true })
    .filter((file) => /\.c?js$/.test(file))
    .map((file) => readFileSync(join(root, "dist", file), "utf8"))
    .join("\n");
  const families = "SDK2MCP AWS AZURE GOOGLE GCLOUD GITHUB GH KUBERNETES OPENAI STRIPE".split(" ");
  const others = "DRY_RUN MAX_PAGINATION_ITEMS EXTRA_SDKS KUBECONFIG NO_COLOR CODEX_HOME XDG_CONFIG_HOME".split(" ");
  const name = `(?:${families.join("|")})_[A-Z_]+|${others.join("|")}`;
  return code.match(new RegExp(`(?<=\\w\\.)(?:${name})\\b|(?<=")(?:${name})(?=")`, "g")).map((one) => line(one, []));
}

/** The four tools of search mode, and the direct tools of an SDK whose ids are too long to be their names. */
async function tools(root) {
  const listed = (mode, sdk) =>
    withServer(root, { mode, sdks: [{ ...sdk, allowMutating: true }] }, async (server) => {
      const [near, far] = InMemoryTransport.createLinkedPair();
      const client = new Client({ name: "compatibility", version: "1.0.0" });
      await server.connect(far);
      await client.connect(near);
      const { tools } = await client.listTools(undefined, { timeout: 180_000 });
      return tools.map(({ name, inputSchema }) => line(name, inputNames(inputSchema)));
    });
  const sdk = { module: SDKS.kubernetes, allowPatterns: ["*.CoreV1Api.*NamespacedConfigMap"] };
  return [...(await listed("search", sdk)), ...(await listed("direct", sdk))];
}

/** Each route, with the status that it gives to a request with no token, and to one with the token. */
function routes(root) {
  const token = "compatibility-token";
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "ping" });
  const headers = { "content-type": "application/json", accept: "application/json, text/event-stream" };
  return withServer(root, { sdks: ["node:os"] }, async (server) => {
    await server.list();
    const { url } = await server.serveHttp({ port: 0, token });
    const streams = new AbortController();
    const request = (method, path, authorization) =>
      fetch(new URL(path, url), {
        method,
        headers: { ...headers, ...(authorization && { authorization }) },
        body: method === "POST" ? body : undefined,
        signal: streams.signal,
      });
    const events = (await request("GET", "/sse", `Bearer ${token}`)).body.getReader();
    const session = /\?sessionId=[\w-]+/.exec(Buffer.from((await events.read()).value).toString())?.[0] ?? "";
    const lines = [];
    for (const route of ["GET:/healthz", "GET:/readyz", "POST:/mcp", "POST:/mcp/", "GET:/sse", "POST:/messages"]) {
      const [method, path] = route.split(":");
      const status = async (authorization) =>
        (await request(method, path === "/messages" ? path + session : path, authorization)).status;
      lines.push(line(route, [`anonymous=${await status()}`, `token=${await status(`Bearer ${token}`)}`]));
    }
    streams.abort();
    return lines;
  });
}

/** Every operation, permitted or not, with the names of its arguments. */
function operations(root, module) {
  return withServer(root, { sdks: [module] }, async (server) => {
    const lines = [];
    for (const { id } of await server.list({ all: true })) {
      const { data, error } = await server.describe(id);
      if (error) throw new Error(`${id}: ${error.message}`);
      lines.push(line(id, inputNames(data.inputSchema)));
    }
    return lines;
  });
}

/** By the name of its file under release/. Each takes the folder of a built copy. */
export const PARTS = {
  exports: exported,
  commands,
  "config-keys": configKeys,
  variables,
  tools,
  routes,
  ...Object.fromEntries(
    Object.entries(SDKS).map(([name, module]) => [`operations/${name}`, (root) => operations(root, module)]),
  ),
};
