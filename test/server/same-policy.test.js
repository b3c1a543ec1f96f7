import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createServer } from "../../dist/index.js";
import { KEY, UNRULY } from "../safety/unruly.js";
import { cliJson } from "../support/cli.js";
import { HTTP_CLIENTS, startHttp } from "../support/http-mcp.js";
import { connect } from "../support/mcp-client.js";
import { configFile } from "../support/scratch.js";

const CONFIG = {
  sdks: [
    {
      ...UNRULY,
      allowMutating: ["*.update*"],
      denyPatterns: ["*noise"],
      fixedArguments: { "*.update*": { id: "fixed" } },
    },
  ],
};
const failed = (code) => ({ error: { code } });

const CASES = [
  ["a read", "unruly.getNote", { id: "1" }, { data: "note 1" }],
  ["a snake_case id", "unruly.get_note", { id: "1" }, { data: "note 1" }],
  ["a permitted write", "unruly.updateNote", {}, { data: "updated fixed" }],
  ["a write that is not permitted", "unruly.deleteNote", { id: "1" }, failed("denied")],
  ["a denied read", "unruly.getNoise", {}, failed("denied")],
  ["a fixed argument", "unruly.updateNote", { id: "other" }, failed("denied")],
  ["plumbing", "unruly.getNote", { id: "1", baseUrl: "http://127.0.0.1:1" }, failed("invalid_arguments")],
  ["a dot segment", "unruly.getNote", { id: ".." }, failed("invalid_arguments")],
  ["the marker in a write", "unruly.updateNote", { password: "***REDACTED***" }, failed("invalid_arguments")],
  ["a credential in a result", "unruly.getNote", { id: KEY }, { data: "note ***REDACTED***" }],
];

const overHttp = (kind) => async () => {
  const server = await startHttp(["--config", configFile(CONFIG)]);
  const client = await HTTP_CLIENTS[kind](server.url);
  const call = async (name, args) => (await client.callTool({ name, arguments: args })).structuredContent;
  return { call, close: () => client.close().then(server.stop) };
};

const ROADS = {
  library: () => createServer(CONFIG),
  stdio: () => connect(["--config", configFile(CONFIG)]),
  HTTP: overHttp("current"),
  "HTTP, older client": overHttp("older"),
  SSE: overHttp("sse"),
  "command line": () => ({
    call: (id, args) => cliJson(["call", id, "--args", JSON.stringify(args), "--config", configFile(CONFIG)]),
    close() {},
  }),
};

describe.each(Object.keys(ROADS))("over %s", (name) => {
  let road;
  beforeAll(async () => void (road = await ROADS[name]()));
  afterAll(() => road?.close());

  test.each(CASES)("%s", async (_, id, args, expected) => {
    expect(await road.call(id, args)).toMatchObject(expected);
  });
});
