// release/files holds a config that commit 9067cc6 read, and the files that it wrote under that config.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { parse } from "yaml";
import { loadConfig } from "../../dist/index.js";
import { cliJson } from "../support/cli.js";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { startOAuth2 } from "../support/oauth2.js";
import { scratch } from "../support/scratch.js";

const RELEASE = fileURLToPath(new URL("release", import.meta.url));
const released = (file) => readFileSync(join(RELEASE, "files", file), "utf8");

/** Runs the command in a copy of the released files. */
async function reopen() {
  const cwd = scratch();
  cpSync(join(RELEASE, "files"), cwd, { recursive: true });
  const api = await startHttpServer((_, response) => sendJson(response, 200, { id: "1" }));
  const login = await startOAuth2({ adjust: ({ body }) => (body.refresh_token = "rotated") });
  onTestFinished(() => Promise.all([api.close(), login.close()]));
  const env = { WIKI_API: api.url, WIKI_LOGIN: login.tokenUrl };
  return {
    login,
    run: (...args) => cliJson(args, { cwd, env }),
    read: (file) => readFileSync(join(cwd, file), "utf8"),
  };
}

test("sdks.yaml loads to the values that the release gave it", async () => {
  vi.stubEnv("WIKI_API", "http://127.0.0.1:1").stubEnv("WIKI_LOGIN", "http://127.0.0.1:1/token");
  onTestFinished(() => vi.unstubAllEnvs());
  const config = await loadConfig(join(RELEASE, "files/sdks.yaml"));
  expect(config).toMatchObject(JSON.parse(readFileSync(join(RELEASE, "loaded-config.json"), "utf8")));
});

test("every text in sdks.enhanced.yaml is shown", async () => {
  const { run } = await reopen();
  const operations = Object.entries(parse(released("sdks.enhanced.yaml")).operations);
  expect(operations).not.toEqual([]);
  for (const [id, { description, parameters = {} }] of operations) {
    const properties = Object.entries(parameters).map(([name, text]) => [name, { description: text }]);
    expect((await run("describe", id)).data).toMatchObject({
      ...(description && { description }),
      inputSchema: { properties: Object.fromEntries(properties) },
    });
  }
});

test("the stored refresh token is the one sent, and the next is stored as it was", async () => {
  const { run, read, login } = await reopen();
  expect(await run("call", "wiki.users.me")).toMatchObject({ data: { id: "1" } });
  expect(login.grants.map((grant) => grant.refresh_token)).toEqual([released("refresh-token").trim()]);
  expect(read("refresh-token")).toBe("rotated\n");
});

test("the audit log is kept whole, and the same calls add records with the same fields", async () => {
  const { run, read } = await reopen();
  const before = released("audit.jsonl");
  const recordsIn = (text) =>
    text
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  for (const record of recordsIn(before))
    await run("call", record.operation, "--args", JSON.stringify(record.arguments));
  const after = read("audit.jsonl");
  expect(after.slice(0, before.length)).toBe(before);
  expect(recordsIn(after.slice(before.length))).toMatchObject(
    recordsIn(before).map((record) => ({
      ...record,
      ...(record.message && { message: expect.any(String) }),
      time: expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/),
      durationMs: expect.any(Number),
    })),
  );
});
