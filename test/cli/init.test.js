import { chmodSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parse as parseJson } from "jsonc-parser";
import { parse as parseToml } from "smol-toml";
import { expect, test } from "vitest";
import { runCli, runNode } from "../support/cli.js";
import { scratch } from "../support/scratch.js";

const SECRET = "planted-stripe-key";
const FILES = {
  "claude-desktop": [".config/Claude/claude_desktop_config.json", "mcpServers"],
  "claude-code": [".mcp.json", "mcpServers"],
  cursor: [".cursor/mcp.json", "mcpServers"],
  vscode: [".vscode/mcp.json", "servers"],
  codex: [".codex/config.toml", "mcp_servers"],
  gemini: [".gemini/settings.json", "mcpServers"],
};

const init = (home, args) => runCli(["init", ...args], { cwd: home, env: { HOME: home, STRIPE_API_KEY: SECRET } });

test.each(Object.keys(FILES))("%s: --write keeps other servers and comments, and writes no secret", async (client) => {
  const [path, key] = FILES[client];
  const isToml = path.endsWith(".toml");
  const before = isToml
    ? `# mine\nmodel = "x"\n\n[mcp_servers.sdk2mcp]\ncommand = "old" # stale\nenv = { KEPT = "1" }\n\n[mcp_servers.other]\ncommand = "other"\n`
    : `{\r\n\t// mine\r\n\t"${key}": {\r\n\t\t"other": { "command": "other" }, // stale\r\n\t\t"sdk2mcp": { "command": "old", "env": { "KEPT": "1" } },\r\n\t},\r\n}`;
  const home = scratch({ [path]: before });
  const file = join(home, path);
  chmodSync(file, 0o600);

  const printed = await init(home, [client, "stripe"]);
  expect(readFileSync(file, "utf8")).toBe(before);
  expect((isToml ? parseToml : JSON.parse)(printed.stdout)[key].sdk2mcp.args).toContain("stripe");

  expect((await init(home, [client, "stripe", "--write"])).code).toBe(0);
  const after = readFileSync(file, "utf8");
  expect((isToml ? parseToml : parseJson)(after)[key]).toMatchObject({
    other: { command: "other" },
    sdk2mcp: { command: process.execPath, env: { KEPT: "1" } },
  });
  expect(after).toMatch(/mine[^]*stale/);
  expect(after + printed.stdout).not.toContain(SECRET);
  expect(after + printed.stderr).toContain("STRIPE_API_KEY");
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect((await init(home, [client, "stripe", "--write"])).stdout).toContain("already has");
});

test("the entry starts the server from / with a bare PATH, and reads its env file", async () => {
  const env = Buffer.from("\uFEFF# notes\r\nexport SHOWN='*.hostname'\r\n", "utf16le");
  const home = scratch({ "sdks.yaml": "sdks: [{module: node:os, allow_patterns: '${SHOWN}'}]", "my.env": env });
  await init(home, ["cursor", "--env-file", "my.env", "--write"]);
  const { args } = JSON.parse(readFileSync(join(home, ".cursor/mcp.json"), "utf8")).mcpServers.sdk2mcp;
  const { stdout } = await runNode(args, {
    cwd: "/",
    env: { PATH: "" },
    input: '{"jsonrpc":"2.0","id":1,"method":"tools/list"}',
  });
  expect(JSON.parse(stdout).result.tools.map(({ name }) => name)).toEqual(["os_hostname"]);
});

test.each([
  ["cursor", '{\n"mcpServers": {', "line 2"],
  ["codex", 'mcp_servers = { other = { command = "x" } }', "cannot be edited safely"],
])("%s: a file that cannot be merged is left as it is", async (client, text, cause) => {
  const home = scratch({ [FILES[client][0]]: text });
  expect(await init(home, [client, "--write"])).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
  expect(readFileSync(join(home, FILES[client][0]), "utf8")).toBe(text);
});

test("--url refers to the token by name", async () => {
  const { stdout } = await init(scratch(), ["claude-code", "--url", "https://mcp.team.test/mcp"]);
  expect(JSON.parse(stdout).mcpServers.sdk2mcp).toEqual({
    type: "http",
    url: "https://mcp.team.test/mcp",
    headers: { Authorization: "Bearer ${SDK2MCP_TOKEN}" },
  });
});
