import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** Where an MCP client keeps its servers, and how it spells one. */
export interface McpClient {
  file(): string;
  key: string;
  /** The keys that hand the named variables to the server, by reference. Absent where the client has no such way. */
  variables?(names: string[]): Record<string, unknown>;
  /** The entry for a server over HTTP, which takes its token from SDK2MCP_TOKEN if `token` is set. */
  remote?(url: string, token: boolean): Record<string, unknown>;
  stdio?: Record<string, unknown>;
}

type Spell = (variable: string) => string;

const plain: Spell = (variable) => `\${${variable}}`;
const prefixed: Spell = (variable) => `\${env:${variable}}`;
const env = (spell: Spell) => (names: string[]) => ({
  env: Object.fromEntries(names.map((name) => [name, spell(name)])),
});
const bearer = (spell: Spell, token: boolean): object =>
  token ? { headers: { Authorization: `Bearer ${spell("SDK2MCP_TOKEN")}` } } : {};

export const CLIENTS: Record<string, McpClient> = {
  "claude-desktop": {
    file: () => join(storeFolder() ?? desktopFolder(), "Claude", "claude_desktop_config.json"),
    key: "mcpServers",
  },
  "claude-code": {
    file: () => resolve(".mcp.json"),
    key: "mcpServers",
    variables: env(plain),
    remote: (url, token) => ({ type: "http", url, ...bearer(plain, token) }),
  },
  cursor: {
    file: () => resolve(".cursor", "mcp.json"),
    key: "mcpServers",
    variables: env(prefixed),
    remote: (url, token) => ({ url, ...bearer(prefixed, token) }),
  },
  vscode: {
    file: () => resolve(".vscode", "mcp.json"),
    key: "servers",
    stdio: { type: "stdio" },
    variables: env(prefixed),
    remote: (url, token) => ({ type: "http", url, ...bearer(prefixed, token) }),
  },
  codex: {
    file: () => join(process.env.CODEX_HOME || join(homedir(), ".codex"), "config.toml"),
    key: "mcp_servers",
    variables: (names) => ({ env_vars: names }),
    remote: (url, token) => ({ url, ...(token && { bearer_token_env_var: "SDK2MCP_TOKEN" }) }),
  },
  gemini: {
    file: () => join(homedir(), ".gemini", "settings.json"),
    key: "mcpServers",
    variables: env(plain),
    remote: (url, token) => ({ httpUrl: url, ...bearer(plain, token) }),
  },
};

/** Windows gives an app from its Store a private copy of %APPDATA%. */
function storeFolder(): string | undefined {
  const packages = join(process.env.LOCALAPPDATA || join(homedir(), "AppData", "Local"), "Packages");
  if (process.platform !== "win32" || !existsSync(packages)) return undefined;
  return readdirSync(packages)
    .filter((name) => name.startsWith("Claude_"))
    .map((name) => join(packages, name, "LocalCache", "Roaming"))
    .find((folder) => existsSync(join(folder, "Claude")));
}

function desktopFolder(): string {
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support");
  if (process.platform === "win32") return process.env.APPDATA || join(homedir(), "AppData", "Roaming");
  return process.env.XDG_CONFIG_HOME || join(homedir(), ".config");
}
