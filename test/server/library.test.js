import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { InMemoryTransport } from "@modelcontextprotocol/sdk/inMemory.js";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { createServer, loadConfig } from "../../dist/index.js";
import { configFile } from "../support/scratch.js";
import { notesSdk } from "./notes-sdk.js";

const notes = notesSdk();
afterEach(() => vi.unstubAllEnvs());

async function open(options) {
  const server = await createServer(options);
  onTestFinished(server.close);
  return server;
}

test("serves what loadConfig read", async () => {
  vi.stubEnv("EXTRA_SDKS", "node:os");
  const server = await open(await loadConfig(configFile({ sdks: [{ module: notes, deny_patterns: "*.get*" }] })));
  expect((await server.list()).map(({ id }) => id).filter((id) => id.startsWith("notes."))).toEqual([
    "notes.listNotes",
  ]);
  expect(await server.list({ all: true })).toContainEqual(
    expect.objectContaining({ id: "notes.createNote", allowed: false }),
  );
  expect((await server.search("list notes", { limit: 1 })).data[0].id).toBe("notes.listNotes");
  expect((await server.describe("notes.listNotes")).data.effect).toBe("read");
  expect((await server.call("os.platform")).data).toBe(process.platform);
});

test("code cannot weaken DRY_RUN", async () => {
  vi.stubEnv("DRY_RUN", "true");
  const server = await open({ sdks: [{ module: notes, allowMutating: true }], dryRun: false });
  expect(await server.call("notes.deleteNotes")).toMatchObject({ dryRun: true });
});

test("refuses a mistyped option, of the server or of a call", async () => {
  await expect(createServer({ sdks: [{ module: notes, denyPattern: [] }] })).rejects.toThrow(
    "Did you mean denyPatterns?",
  );
  const server = await open({ sdks: [{ module: notes, allowMutating: true }] });
  expect((await server.call("notes.deleteNotes", {}, { dry_run: true })).error.code).toBe("invalid_arguments");
});

test("serves MCP on a transport until it is closed", async () => {
  const server = await open({ sdks: [notes] });
  const [near, far] = InMemoryTransport.createLinkedPair();
  const client = new Client({ name: "test", version: "1" });
  await server.connect(far);
  await client.connect(near);
  expect((await client.callTool({ name: "notes.listNotes" })).structuredContent.data).toEqual(["first"]);
  await server.close();
  await expect(client.listTools()).rejects.toThrow();
});
