import { expect, test } from "vitest";
import { serve } from "../executor/shop.js";
import { runCli } from "../support/cli.js";
import { configFile } from "../support/scratch.js";
import { KEY, UNRULY } from "./unruly.js";

test("what an SDK prints or throws outside a call neither reaches the protocol stream nor ends the server", async () => {
  const calls = ["getNoise", "getTrouble"].map((name, id) => ({
    jsonrpc: "2.0",
    id,
    method: "tools/call",
    params: { name: `unruly.${name}` },
  }));
  const input = calls.map((call) => JSON.stringify(call)).join("\n");
  const { code, stdout, stderr } = await runCli(["--config", configFile({ sdks: [UNRULY] })], { input });
  const replies = stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).result.structuredContent);
  expect({ code, replies }).toEqual({ code: 0, replies: [{ data: "done" }, { data: "done" }] });
  for (const printed of ["at import", "descriptor", "a child", "another child", "stray rejection", "unheard event"]) {
    expect(stderr).toContain(printed);
  }
  expect(stderr).not.toContain(KEY);
});

test("a library user's process is left as it is", async () => {
  const state = () => [
    process.stdout.write,
    process.stderr.write,
    process.listeners("uncaughtException"),
    process.listeners("unhandledRejection"),
  ];
  const before = state();
  const server = await serve({ sdks: [UNRULY] });
  expect(await server.call("unruly.getNote", { id: "1" })).toEqual({ data: "note 1" });
  expect(state()).toEqual(before);
});
