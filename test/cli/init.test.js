import { chmodSync, mkdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { parse as parseJson } from "jsonc-parser";
import { parse as parseToml } from "smol-toml";
import { expect, test } from "vitest";
import { CLI, runCli, runNode } from "../support/cli.js";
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
    sdk2mcp: { command: expect.stringMatching(/^\/.*node$/), env: { KEPT: "1" } },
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

test("passes on every variable that a plugin, the SDK, TLS or the proxy reads, and no other", async () => {
  const home = scratch({ "node_modules/acme/index.js": 'process.env.AC_SITE + readEnv("AC_ZONE") + process.env.HOME' });
  const names = `S3_PROFILE S3_ROLE_ARN S3_REGION AWS_CA_BUNDLE OPENAI_ORG_ID OPENAI_PROJECT_ID PGHOST PGSSLMODE
    ACME_CLIENT_ID ACME_CLIENT_SECRET ACME_USERNAME ACME_EMAIL ACME_PASSWORD ACME_BASE_URL AC_SITE AC_ZONE GH_HOST
    GITHUB_APP_ID SSL_CERT_FILE HTTPS_PROXY http_proxy no_proxy`.split(/\s+/);
  const env = Object.fromEntries([...names, "SLACK_TOKEN", "AC_OTHER"].map((name) => [name, "http://127.0.0.1:1"]));
  const sdks = ["@aws-sdk/client-s3", "openai", "pg", "acme", "octokit"];
  const options = { cwd: home, env: { ...env, HOME: home, NODE_EXTRA_CA_CERTS: "/dev/null" } };
  const passed = parseToml((await runCli(["init", "codex", ...sdks], options)).stdout).mcp_servers.sdk2mcp.env_vars;
  expect(passed).toEqual(expect.arrayContaining([...names, "NODE_EXTRA_CA_CERTS"]));
  expect(passed.filter((name) => ["SLACK_TOKEN", "AC_OTHER", "HOME", "PATH"].includes(name))).toEqual([]);
  const desktop = JSON.parse((await runCli(["init", "claude-desktop", "acme"], options)).stdout);
  expect(desktop.mcpServers.sdk2mcp.env).toEqual({ NODE_EXTRA_CA_CERTS: "/dev/null" });
});

/** Runs `init` in a process that takes itself for another installation. */
function initAs(facts, home, args, env) {
  const pretend = Object.entries(facts).map(
    ([name, value]) => `Object.defineProperty(process, "${name}", { value: ${JSON.stringify(value)} });`,
  );
  const preload = join(scratch({ "as.cjs": pretend.join("\n") }), "as.cjs");
  return runNode(["--require", preload, CLI, "init", ...args], { cwd: home, env: { HOME: home, ...env } });
}

test("under Homebrew the command is a link that outlasts an upgrade", async () => {
  const home = scratch({ "Cellar/node@20/20.1.0/bin/node": "", "other/node": "" });
  const execPath = join(home, "Cellar/node@20/20.1.0/bin/node");
  for (const folder of ["bin", "opt"]) mkdirSync(join(home, folder));
  symlinkSync(execPath, join(home, "bin/node"));
  symlinkSync(join(home, "Cellar/node@20/20.1.0"), join(home, "opt/node@20"));
  const commandWith = async (PATH) =>
    JSON.parse((await initAs({ execPath }, home, ["cursor", "stripe"], { PATH })).stdout).mcpServers.sdk2mcp.command;
  expect(await commandWith(`${home}/other:${home}/bin`)).toBe(join(home, "bin/node"));
  expect(await commandWith(`${home}/other`)).toBe(join(home, "opt/node@20/bin/node"));
});

test("the Windows Store's Claude Desktop is written to where it reads", async () => {
  const path = "Local/Packages/Claude_abc123/LocalCache/Roaming/Claude/claude_desktop_config.json";
  const home = scratch({ [path]: "{}" });
  const env = { LOCALAPPDATA: join(home, "Local"), APPDATA: join(home, "Roaming") };
  await initAs({ platform: "win32" }, home, ["claude-desktop", "stripe", "--write"], env);
  expect(JSON.parse(readFileSync(join(home, path), "utf8")).mcpServers.sdk2mcp.args).toContain("stripe");
});
