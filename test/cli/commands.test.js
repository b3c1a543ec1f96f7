import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { notesSdk } from "../server/notes-sdk.js";
import { CLI, ROOT, cliJson, runCli } from "../support/cli.js";
import { configFile, scratch } from "../support/scratch.js";

const notes = notesSdk();
const sdk = ["--sdk", notes];

test("list aligns its columns, and --all says why an operation is denied", async () => {
  const rows = (await runCli(["list", ...sdk])).stdout.trimEnd().split("\n");
  expect(rows).toHaveLength(5);
  expect(new Set(rows.map((row) => row.indexOf(" read"))).size).toBe(1);
  expect((await runCli(["list", "--all", ...sdk])).stdout).toMatch(/notes.createNote +write +denied +.*allow_mutating/);
});

test("search and describe print for a person", async () => {
  expect((await runCli(["search", "list", "notes", ...sdk])).stdout).toMatch(/^notes.listNotes +read +List every note/);
  const { stdout } = await runCli(["describe", "notes.createNote", "--allow-mutating", ...sdk]);
  expect(stdout).toMatch(/text +string +required +What it says/);
});

test("call prints the data alone, whatever the SDK prints", async () => {
  expect(await runCli(["call", "notes.listNotes", "--select", "[0]", ...sdk])).toMatchObject({
    code: 0,
    stdout: "first\n",
  });
});

test.each([
  [["call", "notes.deleteNotes"], "denied"],
  [["call", "notes.listNotes", "--args", "{oops"], "invalid_arguments"],
  [["call", "notes.listNotes", "--limit", "many"], "invalid_arguments"],
  [["describe", "notes.lisNotes"], "unknown_operation"],
])("%j exits with 1 and %s", async (args, code) => {
  expect(await runCli([...args, ...sdk])).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining(code) });
  expect((await cliJson([...args, ...sdk])).error.code).toBe(code);
});

test("a switch does not swallow the word after it", async () => {
  expect(await cliJson(["call", "--allow-mutating", "--dry-run", "notes.deleteNotes", ...sdk])).toMatchObject({
    dryRun: true,
  });
  expect((await cliJson(["call", "--dry-run", "writes", "notes.listNotes", ...sdk])).data).toEqual(["first"]);
});

test("--deny adds to the file's denials, and --allow-mutating takes a pattern", async () => {
  const config = configFile({ sdks: [{ module: notes, deny_patterns: ["*.get*"] }] });
  const listed = await cliJson(["list", "--config", config, "--deny", "*.list*", "--allow-mutating=*.create*"]);
  expect(listed.map(({ id }) => id)).toEqual(["notes.createNote"]);
});

describe("large output", () => {
  const config = configFile({ sdks: [notes], max_response_chars: 2_000_000 });
  const args = ["call", "notes.getFiller", "--args", '{"length":1000000}', "--config", config];

  test("is whole when piped", async () => {
    expect((await cliJson(args)).data).toHaveLength(1_000_000);
  });

  test("ends quietly when the reader stops", async () => {
    const child = spawn(process.execPath, [CLI, ...args]);
    child.stdout.once("data", () => child.stdout.destroy());
    const [stderr, [code]] = await Promise.all([text(child.stderr), once(child, "close")]);
    expect(code).toBe(0);
    expect(stderr).not.toMatch(/EPIPE|error/);
  });
});

describe("start-up", () => {
  const config = { sdks: [notes] };
  test.each([
    [
      { "sdks.yaml": config, "config/sdks.yaml": config, "named.yaml": config },
      { SDK2MCP_CONFIG: "named.yaml" },
      "named.yaml",
    ],
    [{ "sdks.yaml": config, "config/sdks.yaml": config }, {}, "sdks.yaml"],
    [{ "config/sdks.yaml": config }, {}, "config/sdks.yaml"],
  ])("logs the file that it finds (%#)", async (files, env, found) => {
    const cwd = scratch(files);
    expect((await runCli([], { cwd, env })).stderr).toContain(`Using ${join(cwd, found)}`);
  });

  test("falls back to the shipped file, and reads none when a package is named", async () => {
    expect((await runCli([], { cwd: scratch() })).stderr).toContain(`Using ${join(ROOT, "config/sdks.yaml")}`);
    expect(await runCli([notes], { cwd: scratch({ "sdks.yaml": "broken: [" }) })).toMatchObject({ code: 0 });
  });

  test.each([
    [
      ["--config", configFile("sdks:\n  - modul: x")],
      {},
      "sdks.yaml:2: sdks[0].modul: unknown key. Did you mean module?",
    ],
    [["--config", "absent.yaml"], {}, "absent.yaml: cannot read the file"],
    [[notes], { DRY_RUN: "maybe" }, "DRY_RUN: expected true, false or writes"],
    [[notes, "--mode", "fast"], {}, "--mode: expected auto, direct or search"],
    [[notes, "--dry-run=maybe"], {}, "--dry-run: expected true, false or writes"],
    [["lsit"], {}, "Did you mean list?"],
  ])("stops with the cause and no stack trace (%#)", async (args, env, message) => {
    const { code, stdout, stderr } = await runCli(args, { env });
    expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test("--version prints the package's", async () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    expect((await runCli(["--version"])).stdout).toBe(`${version}\n`);
  });
});

test("damaged compiled code in the cache is ignored and replaced", async () => {
  const env = { SDK2MCP_CACHE_DIR: scratch() };
  const { stdout: version } = await runCli(["--version"], { env });
  const file = join(env.SDK2MCP_CACHE_DIR, "code", readdirSync(join(env.SDK2MCP_CACHE_DIR, "code"))[0]);
  const damaged = readFileSync(file).fill(255, 2000, 50_000);
  writeFileSync(file, damaged);
  expect(await runCli(["--version"], { env })).toEqual({ code: 0, stdout: version, stderr: "" });
  expect(readFileSync(file).equals(damaged)).toBe(false);
});
