import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { serve } from "../executor/shop.js";
import { runCli } from "../support/cli.js";
import { CLIENT_PACKAGES, connect } from "../support/mcp-client.js";
import { configFile, scratch } from "../support/scratch.js";
import { KEY, UNRULY } from "./unruly.js";

describe.each(CLIENT_PACKAGES)("confirmation through %s", (clientPackage) => {
  async function open(elicit) {
    const config = configFile({ sdks: [UNRULY], confirm: "destructive" });
    const session = await connect(["--config", config], { clientPackage, elicit });
    onTestFinished(() => session.close());
    return session;
  }

  test("runs a destructive call only when the user agrees, and does not ask about others", async () => {
    const answers = [
      { action: "accept", content: { confirm: true } },
      { action: "accept", content: { confirm: false } },
      { action: "decline" },
    ];
    const asked = [];
    const session = await open(({ params }) => answers[asked.push(params.message) - 1]);
    expect(await session.call("unruly.updateNote", { id: "1" })).toEqual({ data: "updated 1" });
    expect(await session.call("unruly.deleteNote", { id: "1" })).toEqual({ data: "deleted 1" });
    for (const id of ["2", "3"]) expect((await session.call("unruly.deleteNote", { id })).error.code).toBe("denied");
    expect(asked).toEqual(["1", "2", "3"].map((id) => `Allow unruly.deleteNote? It is destructive.\nid: "${id}"`));
  });

  test("refuses where the client cannot ask, and still previews", async () => {
    const session = await open();
    expect((await session.call("unruly.deleteNote", { id: "1" })).error.message).toContain("cannot ask");
    expect(await session.call("unruly.deleteNote", { id: "1", _dryRun: true })).toMatchObject({ dryRun: true });
  });
});

test("a library caller confirms through a callback, which sees no secret", async () => {
  const server = await serve({ sdks: [{ ...UNRULY, confirm: "writes" }] });
  const args = { id: "1", password: "hunter2" };
  expect((await server.call("unruly.updateNote", args)).error.code).toBe("denied");
  const confirm = ({ message }) => message.includes('password: "***REDACTED***"');
  expect(await server.call("unruly.updateNote", args, { confirm })).toEqual({ data: "updated 1" });
});

test("the audit log gets one redacted line per call, denials and mistakes included", async () => {
  const auditLog = join(scratch(), "logs", "audit.jsonl");
  const server = await serve({ sdks: [{ ...UNRULY, allowMutating: ["*.update*"] }], auditLog });
  await server.call("unruly.update_note", { id: KEY, password: "hunter2" });
  await server.call("unruly.deleteNote", { id: "1" });
  await server.call("unruly.getNote", { id: "1" }, { dryRun: true });
  await server.call("unruly.getNote", { password: "hunter2" });
  await server.call("unruly.nothing");
  const text = readFileSync(auditLog, "utf8");
  expect(
    text
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { operation: "unruly.updateNote", effect: "write", outcome: "ok", arguments: { password: "***REDACTED***" } },
    { operation: "unruly.deleteNote", effect: "destructive", outcome: "denied" },
    { outcome: "dry_run" },
    { outcome: "invalid_arguments" },
    { operation: "unruly.nothing", outcome: "unknown_operation" },
  ]);
  expect(text).not.toMatch(new RegExp(`${KEY}|hunter2`));
});

test("no call runs while the audit log cannot be written", async () => {
  const folder = join(scratch(), "logs");
  const server = await serve({ sdks: [UNRULY], auditLog: join(folder, "audit.jsonl") });
  rmSync(folder, { recursive: true });
  writeFileSync(folder, "a file where the folder was");
  expect((await server.call("unruly.deleteNote", { id: "1" })).error.message).toContain("audit_log: cannot write");
});

test("a configured dry run needs no credential, still applies policy, and cannot be turned off by a call", async () => {
  const sdk = { ...UNRULY, options: {}, denyPatterns: "*.update*" };
  const server = await serve({ sdks: [sdk], dryRun: "writes" });
  expect(await server.call("unruly.deleteNote", { id: "1" }, { dryRun: false })).toMatchObject({
    dryRun: true,
    effect: "destructive",
  });
  expect((await server.call("unruly.updateNote", { id: "1" })).error.code).toBe("denied");
  expect((await server.call("unruly.deleteNote", {})).error.code).toBe("invalid_arguments");
  expect((await server.call("unruly.getNote", { id: "1" })).error.code).toBe("auth");
});

test.each([
  [{ confirm: "destructiv" }, {}, "confirm"],
  [{ confirm: null }, {}, "confirm"],
  [{ audit_log: "sdks.yaml/audit.jsonl" }, {}, "audit_log"],
  [{}, { DRY_RUN: "maybe" }, "DRY_RUN"],
])("an unreadable safety setting stops start-up: %j %j", async (config, env, named) => {
  const { code, stdout, stderr } = await runCli(["list", "--config", configFile({ sdks: [UNRULY], ...config })], {
    env,
  });
  expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
  expect(stderr).toContain(named);
});
