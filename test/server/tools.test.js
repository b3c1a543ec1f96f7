import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { cliJson } from "../support/cli.js";
import { CLIENT_PACKAGES, connect } from "../support/mcp-client.js";
import { configFile } from "../support/scratch.js";
import { notesSdk } from "./notes-sdk.js";

const notes = notesSdk();
const names = (tools) => tools.map(({ name }) => name);

async function serve(args, options) {
  const server = await connect(args, options);
  onTestFinished(server.close);
  return server;
}

describe.each(CLIENT_PACKAGES)("search mode, through %s", (clientPackage) => {
  let server;
  beforeAll(async () => {
    server = await connect([notes, "--mode", "search", "--allow-mutating"], { clientPackage });
  });
  afterAll(() => server.close());
  const stored = async () => (await server.call("call_read", { operation: "notes.listNotes" })).data;

  test("lists six annotated tools in 3,500 bytes", async () => {
    const tools = await server.tools();
    expect(tools.map(({ name, annotations }) => [name, annotations.readOnlyHint])).toEqual([
      ["search_operations", true],
      ["describe_operation", true],
      ["call_read", true],
      ["call_write", false],
      ["run_read", true],
      ["run_write", false],
    ]);
    expect(Buffer.byteLength(JSON.stringify({ tools }))).toBeLessThan(3500);
  });

  test("finds, describes and calls, with inputs sent as strings", async () => {
    const operation = "notes.createNote";
    expect((await server.call("search_operations", { query: "create note", limit: "1" })).data).toMatchObject([
      { id: operation },
    ]);
    expect((await server.call("describe_operation", { operation })).data.inputSchema.required).toEqual(["text"]);
    await server.call("call_write", { operation, arguments: '{"text":"second"}', dryRun: "false", cursor: null });
    expect(await stored()).toContain("second");
  });

  test.each([
    ["call_write", { dryRun: "true" }, { dryRun: true }],
    ["call_write", { dryRun: "maybe" }, { error: { code: "invalid_arguments" } }],
    ["call_write", { dry_run: true }, { error: { hint: expect.stringContaining('"dryRun"') } }],
    ["call_write", { text: "misplaced" }, { error: { hint: expect.stringContaining('inside "arguments"') } }],
    ["call_write", { arguments: "{text" }, { error: { code: "invalid_arguments" } }],
    ["call_read", {}, { error: { code: "denied" } }],
  ])("%s with %j writes nothing", async (tool, extra, result) => {
    const input = { operation: "notes.createNote", arguments: { text: "unwanted" }, ...extra };
    expect(await server.call(tool, input)).toMatchObject(result);
    expect(await stored()).not.toContain("unwanted");
  });

  test("takes an id or a direct tool's name as the tool", async () => {
    for (const name of ["notes.listNotes", "notes.list_notes", "notes_listNotes"]) {
      expect((await server.call(name, { _select: "[0]" })).data).toBe("first");
    }
  });

  test("sends an error as structured content and as text", async () => {
    const result = await server.client.callTool({ name: "notes.listNote", arguments: {} });
    expect(result.isError).toBe(true);
    expect(JSON.parse(result.content[0].text)).toEqual(result.structuredContent);
    expect(result.structuredContent.error).toMatchObject({
      code: "unknown_operation",
      hint: expect.stringContaining("notes.listNotes"),
    });
  });

  test("an unknown tool is a protocol error, and an unknown id is a result", async () => {
    const refusal = { code: -32602, message: expect.stringContaining("notes_listNotes") };
    await expect(server.call("notes_listNote")).rejects.toMatchObject(refusal);
    await expect(server.call("nope")).rejects.toMatchObject({ code: -32602 });
    expect((await server.call("call_read", { operation: "nope" })).error.code).toBe("unknown_operation");
  });
});

describe.each(CLIENT_PACKAGES)("direct mode, through %s", (clientPackage) => {
  test("lists a portable, annotated tool for each operation", async () => {
    const server = await serve([notes, "--mode", "direct", "--allow-mutating"], { clientPackage });
    const tools = await server.tools();
    expect(new Set(names(tools)).size).toBe(7);
    for (const name of names(tools)) expect(name).toMatch(/^\w{1,48}$/);
    const byId = Object.fromEntries(tools.map((tool) => [tool.title, tool]));
    expect(byId).toMatchObject({
      "notes.listNotes": { annotations: { readOnlyHint: true, destructiveHint: false } },
      "notes.createNote": { annotations: { readOnlyHint: false, destructiveHint: false } },
      "notes.deleteNotes": { annotations: { readOnlyHint: false, destructiveHint: true } },
    });
    expect(Object.keys(byId["notes.createNote"].inputSchema.properties)).toEqual([
      "text",
      "_select",
      "_limit",
      "_cursor",
      "_dryRun",
      "_view",
    ]);
    expect((await server.call(tools.find(({ title }) => title.endsWith("There")).name)).data).toBe("there");
    expect(await server.call("notes_deleteNotes", { _dryRun: "true" })).toMatchObject({ dryRun: true });
    expect((await server.call("notes_deleteNotes", { _dry_run: true })).error.hint).toContain("_dryRun");
    expect((await server.call("call_read", { operation: "notes.listNotes" })).data).toEqual(["first"]);
  });
});

test("a tool keeps its name when the policy changes, and a hidden one is still denied", async () => {
  const wide = await serve([notes, "--mode", "direct"]);
  const narrow = await serve([notes, "--mode", "direct", "--allow", "*There"]);
  expect(names(await narrow.tools())).toEqual(
    names((await wide.tools()).filter(({ title }) => title.endsWith("There"))),
  );
  expect((await narrow.call("notes_listNotes")).error.code).toBe("denied");
});

test("auto mode is direct for 40 operations, and search for 41", async () => {
  const ids = (await cliJson(["list", "--sdk", "date-fns"])).map(({ id }) => id);
  const listed = async (count) => {
    const config = configFile({ sdks: [{ module: "date-fns", allow_patterns: ids.slice(0, count) }] });
    return names(await (await serve(["--config", config])).tools());
  };
  expect(await listed(40)).toHaveLength(40);
  expect(await listed(41)).toEqual(["search_operations", "describe_operation", "call_read", "run_read"]);
});

test("an unset variable costs only the SDK whose options need it", async () => {
  const config = configFile({ sdks: [notes, { name: "other", module: notes, options: { label: "${NOTES_LABEL}" } }] });
  const server = await serve(["--config", config]);
  expect((await server.call("notes.listNotes")).data).toEqual(["first"]);
  for (const name of ["other.listNotes", "other_listNotes"]) {
    expect((await server.call(name)).error).toMatchObject({
      code: "sdk_unavailable",
      message: expect.stringContaining("NOTES_LABEL"),
    });
  }
});

test("a cancellation reaches the SDK", async () => {
  const server = await serve([notes]);
  const controller = new AbortController();
  const call = server.client.callTool({ name: "notes.getNever" }, { signal: controller.signal });
  await expect.poll(server.stderr, { timeout: 60_000 }).toContain("waiting");
  controller.abort();
  await expect(call).rejects.toThrow();
  await expect.poll(server.stderr, { timeout: 20_000 }).toContain("aborted");
});
