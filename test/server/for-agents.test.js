import { describe, expect, onTestFinished, test } from "vitest";
import * as z from "zod";
import { createServer, defineTool } from "../../dist/index.js";
import { serve } from "../executor/shop.js";
import { runCli } from "../support/cli.js";
import { HTTP_CLIENTS } from "../support/http-mcp.js";
import { CLIENT_PACKAGES, connect } from "../support/mcp-client.js";
import { configFile } from "../support/scratch.js";

const CONFIG = `
sdks: [date-fns, node:os]
prompts:
  due:
    description: Work out a due date
    template: "What is {{days}} days after {{start}}?"
    variables: { start: The first day, days: { default: 30 } }
`;

describe.each(CLIENT_PACKAGES)("through %s", (clientPackage) => {
  test("instructions name the SDKs, and the guide, READMEs and prompts can be read", async () => {
    const { client, close } = await connect(["--config", configFile(CONFIG)], { clientPackage });
    onTestFinished(close);
    expect(client.getInstructions()).toContain("date_fns, os");
    const { resources } = await client.listResources();
    expect(resources.map(({ uri }) => uri)).toEqual(["sdk2mcp://guide", "sdk2mcp://readme/date_fns"]);
    const read = async (uri) => (await client.readResource({ uri })).contents[0].text;
    expect(await read("sdk2mcp://guide")).toContain("| `os.hostname` | read |");
    expect(await read("sdk2mcp://readme/date_fns")).toContain("date-fns");
    await expect(read("sdk2mcp://readme/../../etc")).rejects.toThrow(/not found/i);

    const [{ arguments: variables }] = (await client.listPrompts()).prompts;
    expect(variables).toEqual([
      { name: "days", required: false },
      { name: "start", description: "The first day", required: true },
    ]);
    const { messages } = await client.getPrompt({ name: "due", arguments: { start: "{{days}}" } });
    expect(messages[0].content.text).toBe("What is 30 days after {{days}}?");
    await expect(client.getPrompt({ name: "due" })).rejects.toThrow('needs the argument "start"');
  });
});

test("docs prints the permitted operations as Markdown", async () => {
  const { stdout } = await runCli(["docs", "--sdk", "node:os", "--deny", "*.cpus"]);
  expect(stdout).toMatch(/^# SDK operations\n[^]*\n## os\n[^]*`os.hostname`/);
  expect(stdout).not.toMatch(/cpus|setPriority/);
});

describe("hand-written tools", () => {
  const ran = [];
  const tools = [
    defineTool({
      name: "quote",
      description: "Price an order.",
      effect: "read",
      input: z.object({
        count: z.number().int().min(1),
        currency: z.enum(["eur", "usd"]).default("eur"),
        on: z.date().optional(),
      }),
      output: z.object({ total: z.number().max(100), currency: z.string(), password: z.number() }),
      run: ({ count, currency }) => ({ total: count * 5, currency, password: 1234 }),
    }),
    defineTool({ name: "wipe", description: "Erase it all.", effect: "destructive", run: () => ran.push("wipe") }),
  ];

  test("are coerced, checked by zod and redacted", async () => {
    const server = await serve({ tools });
    expect(await server.call("quote", { count: "2", on: "2030-01-01" })).toEqual({
      data: { total: 10, currency: "eur", password: "***REDACTED***" },
    });
    expect((await server.call("tools.quote", { count: 0 }, { dryRun: true })).error).toMatchObject({
      code: "invalid_arguments",
      message: expect.stringContaining("count"),
    });
    expect((await server.call("quote", { count: 50 })).error.message).toContain("output schema: total");
    expect((await server.search("price of an order")).data[0].id).toBe("tools.quote");
  });

  test("write only when permitted, and never in a dry run", async () => {
    expect((await (await serve({ tools })).call("wipe")).error).toMatchObject({
      code: "denied",
      hint: expect.stringContaining("toolPolicy"),
    });
    const toolPolicy = { allowMutating: true };
    expect(await (await serve({ tools, toolPolicy, dryRun: "writes" })).call("wipe")).toMatchObject({ dryRun: true });
    expect(ran).toEqual([]);
    expect(await (await serve({ tools, toolPolicy })).call("wipe")).toEqual({ data: 1 });
  });

  test.each(["search", "direct"])(
    "are listed by name in %s mode, with an output schema that every result fits",
    async (mode) => {
      const server = await serve({ sdks: ["node:os"], tools, mode });
      const client = await HTTP_CLIENTS.older((await server.serveHttp({ port: 0 })).url);
      onTestFinished(() => client.close());
      const listed = (await client.listTools()).tools.filter(({ title }) => title?.startsWith("tools."));
      expect(listed).toMatchObject([{ name: "quote", annotations: { readOnlyHint: true } }]);
      expect(JSON.stringify(listed[0].outputSchema)).toContain("total");
      for (const extra of [{}, { _select: "total" }, { _dryRun: true }]) {
        expect((await client.callTool({ name: "quote", arguments: { count: 1, ...extra } })).isError).toBeUndefined();
      }
    },
  );

  test("need a declared effect and a name of their own", async () => {
    expect(() => defineTool({ name: "a", description: "A.", run() {} })).toThrow("needs an effect");
    await expect(createServer({ tools: [tools[0], tools[0]] })).rejects.toThrow("Two tools");
  });
});
