import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { brokenRules } from "../checks/corpus/client-rules.js";
import { connect } from "./support/mcp-client.js";
import { configFile, scratch } from "./support/scratch.js";

async function serve(config) {
  const server = await connect(["--config", configFile(config)]);
  onTestFinished(() => server.close());
  return server;
}

const sdkFrom = (source) => join(scratch({ "sdk.ts": source }), "sdk.ts");
const times = (count, line) => Array.from({ length: count }, (_, number) => line(number)).join("\n");

describe("direct tools", () => {
  it("keep an SDK's arguments apart from call options of the same name", async () => {
    const module = sdkFrom(`
      export function getEcho(given: { _select: string; _limit: string; _cursor: string; _dryRun: string; _dry_run: string }) {
        return { given };
      }`);
    const server = await serve({ mode: "direct", sdks: [{ name: "echo", module }] });
    const [{ name, inputSchema }] = await server.tools();
    const input = Object.fromEntries(inputSchema.required.map((key, number) => [key, `v${number}`]));
    expect(await server.call(name, { ...input, _select: "given" })).toEqual({
      data: { _select: "v0", _limit: "v1", _cursor: "v2", _dryRun: "v3", _dry_run: "v4" },
    });
  });

  it("are shortened, and all listed, when several SDKs together would overflow a stdio message", async () => {
    const module = sdkFrom(`
      export interface Query { ${times(9, (number) => `/** ${"A long note. ".repeat(30)}*/\nfield${number}?: string;`)} }
      ${times(500, (number) => `/** ${"Much to say. ".repeat(150)}*/\nexport function getThing${number}(query: Query) { return query; }`)}`);
    const server = await serve({ mode: "direct", sdks: ["a", "b", "c", "d"].map((name) => ({ name, module })) });
    const tools = await server.tools();
    expect(tools).toHaveLength(2000);
    expect(brokenRules(tools)).toEqual([]);
    expect(tools.at(-1).inputSchema.properties.field8.type).toBe("string");
  });
});

describe("a schema too large to show", () => {
  const operation = "kubernetes.AppsV1Api.createNamespacedDeployment";
  const config = { sdks: [{ name: "kubernetes", module: "@kubernetes/client-node", allow_mutating: true }] };

  it("opens with the paths that it names, and is validated in full", async () => {
    const server = await serve(config);
    const shown = async (path) => (await server.call("describe_operation", { operation, path })).data.inputSchema;
    const top = JSON.stringify(await shown());
    expect(top).not.toContain("containerPort");
    const paths = [...top.matchAll(/path \\"([^\\]+)\\"/g)].map(([, path]) => path);
    expect(paths).not.toEqual([]);
    for (const path of paths) expect((await shown(path)).type).toBeDefined();
    expect((await shown("body.spec.template.spec.containers.ports")).items.required).toEqual(["containerPort"]);

    const containers = [{ name: "web", ports: [{ containerPort: "http" }] }];
    const body = { spec: { selector: {}, template: { spec: { containers } } } };
    const { error } = await server.call("call_write", { operation, arguments: { namespace: "n", body }, dryRun: true });
    expect(error.code).toBe("invalid_arguments");
    expect(error.message).toContain("containerPort");
  });
});

describe("returns", () => {
  async function outlineOf(source, operation) {
    const server = await serve({ sdks: [{ name: "sdk", module: sdkFrom(source) }] });
    return { server, returns: (await server.call("describe_operation", { operation })).data.returns };
  }

  it("spells each field as a select needs it", async () => {
    const source = `export async function getPost() { return { _links: { self: "s" }, votes: { "+1": 3 } }; }`;
    const { server, returns } = await outlineOf(source, "sdk.getPost");
    expect(returns).toBe('{_links: {self}, votes: {"+1"}}');
    const selected = await server.call("call_read", { operation: "sdk.getPost", select: '[_links.self, votes."+1"]' });
    expect(selected).toEqual({ data: ["s", 3] });
  });

  it("shows an iterator's items, not its own members", async () => {
    const source = `
      interface Paged<T> extends AsyncIterableIterator<T> { byPage: () => AsyncIterable<T[]> }
      export function listPosts(): Paged<{ title: string }> { throw new Error("only described"); }`;
    expect((await outlineOf(source, "sdk.listPosts")).returns).toBe("{title}[]");
  });
});
