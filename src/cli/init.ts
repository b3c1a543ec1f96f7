import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { ConfigError } from "../config/config-error.js";
import { readText, replaceText } from "../config/text-file.js";
import { nearest } from "../text/did-you-mean.js";
import { isRecord, messageOf } from "../values/shapes.js";
import { CLIENTS, type McpClient } from "./init/clients.js";
import { launch } from "./init/entry.js";
import { mergeJson, mergeToml } from "./init/merge.js";
import { isForNetwork, variablesWanted } from "./init/variables.js";
import { settingsFor, type CommonFlags } from "./session.js";
import { print, remark } from "./terminal.js";

const EXTRA_CA = "NODE_EXTRA_CA_CERTS";

export interface InitFlags extends CommonFlags {
  write?: boolean;
  name: string;
  url?: string;
}

export async function init(clientName: string, flags: InitFlags): Promise<void> {
  const client = Object.hasOwn(CLIENTS, clientName) ? CLIENTS[clientName] : undefined;
  if (!client) {
    const [guess] = nearest(clientName, Object.keys(CLIENTS), 1);
    throw new ConfigError(
      `Unknown client "${clientName}".${guess ? ` Did you mean ${guess}?` : ""} The clients are ${Object.keys(CLIENTS).join(", ")}.`,
    );
  }
  if (!/^[\w-]+$/.test(flags.name)) throw new ConfigError("--name: expected letters, digits, _ and -.");
  const entry = flags.url === undefined ? await localEntry(client, flags) : remoteEntry(client, clientName, flags.url);
  const file = client.file();
  const merge = (text: string): string =>
    (file.endsWith(".toml") ? mergeToml : mergeJson)(text, client.key, flags.name, entry);

  if (!flags.write) {
    await print(merge("").trimEnd());
    return remark(`This goes in ${file}. To merge it in, add --write.`);
  }
  const before = existsSync(file) ? readText(file) : "";
  let after: string;
  try {
    after = merge(before);
  } catch (error) {
    throw new ConfigError(
      `${file} was left as it is: ${messageOf(error).split("\n")[0]}. Run without --write to see the entry.`,
    );
  }
  if (after !== before) replaceText(file, after);
  await print(
    after === before
      ? `${file} already has "${flags.name}".`
      : `Wrote "${flags.name}" to ${file}. Restart ${clientName} to load it.`,
  );
}

async function localEntry(client: McpClient, flags: InitFlags): Promise<Record<string, unknown>> {
  const settings = await settingsFor({ ...flags, forLater: true });
  const fromFiles = new Set(flags.loadedVariables);
  const wanted = variablesWanted(settings, process.env).filter((name) => !fromFiles.has(name));
  const passed = wanted.length > 0 ? client.variables?.(wanted) : undefined;
  // Node reads this before any --env-file, and it is a path, not a secret.
  const authorities = process.env[EXTRA_CA];
  const written = authorities && !(passed && wanted.includes(EXTRA_CA)) && { [EXTRA_CA]: resolve(authorities) };
  const left = passed ? [] : wanted.filter((name) => name !== EXTRA_CA);
  if (left.length > 0)
    remark(`This client does not pass on ${left.join(", ")}. Put them in a file, and name it with --env-file.`);
  if (fromFiles.size === 0 && wanted.every((name) => isForNetwork(name, process.env)))
    remark("No credential is set here. If an SDK needs one, set its variable and run this again, or add --env-file.");
  const env = written && { env: { ...(isRecord(passed?.env) && passed.env), ...written } };
  return { ...client.stdio, ...launch(flags, settings), ...passed, ...env };
}

function remoteEntry(client: McpClient, clientName: string, url: string): Record<string, unknown> {
  if (!client.remote)
    throw new ConfigError(`${clientName} takes a remote server in its settings, not in its config file.`);
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed || !/^https?:$/.test(parsed.protocol) || parsed.password)
    throw new ConfigError("--url: expected an address with no password, such as https://mcp.example.com/mcp.");
  return client.remote(
    url,
    Boolean(process.env.SDK2MCP_TOKEN) || !/^(?:localhost|127\.|\[::1\])/.test(parsed.hostname),
  );
}
