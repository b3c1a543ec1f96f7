import { expect, test } from "vitest";
import { runCli } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { notesSdk } from "./notes-sdk.js";

const notes = notesSdk();
const line = (message) => JSON.stringify({ jsonrpc: "2.0", ...message });
const call = (id, name) => line({ id, method: "tools/call", params: { name } });

async function pipe(args, input, env) {
  const { code, stdout } = await runCli(args, { input, env });
  expect(code).toBe(0);
  return stdout
    .split("\n")
    .filter(Boolean)
    .map((reply) => JSON.parse(reply));
}

test("lists the tools and exits, with no handshake and an empty cache", async () => {
  const input = `${line({ id: 1, method: "tools/list", params: {} })}\n`;
  const replies = await pipe(["node:os", "--mode", "direct"], input, { SDK2MCP_CACHE_DIR: scratch() });
  expect(replies).toHaveLength(1);
  expect(replies[0].result.tools.map(({ name }) => name)).toContain("os_hostname");
});

test("answers every request before it exits, past a bad line, an SDK's chatter and a missing last newline", async () => {
  const replies = await pipe([notes], [call(1, "notes.listNotes"), "not json", call(2, "notes.listNotes")].join("\n"));
  expect(replies.map(({ id }) => id).sort()).toEqual([1, 2]);
  for (const { result } of replies) expect(result.structuredContent.data).toEqual(["first"]);
});

test("does not wait for a request that was cancelled", async () => {
  const cancel = line({ method: "notifications/cancelled", params: { requestId: 1 } });
  expect(await pipe([notes], `${call(1, "notes.getNever")}\n${cancel}\n`)).toEqual([]);
});

test("exits when the input is empty", async () => {
  expect(await pipe([notes], "")).toEqual([]);
});

test("keeps the search tools within 3,500 bytes however many SDKs there are", async () => {
  const sdks = Array.from({ length: 60 }, (_, n) => ({
    name: `notes_of_team_${n}`,
    module: notes,
    allowMutating: true,
  }));
  const config = `${scratch({ "many.json": { sdks, mode: "search" } })}/many.json`;
  const [reply] = await pipe(["--config", config], line({ id: 1, method: "tools/list" }));
  expect(reply.result.tools).toHaveLength(6);
  expect(Buffer.byteLength(JSON.stringify(reply))).toBeLessThanOrEqual(3500);
});
