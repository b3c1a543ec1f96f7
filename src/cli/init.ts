import { existsSync } from "node:fs";
import { ConfigError } from "../config/config-error.js";
import { readText, replaceText } from "../config/text-file.js";
import { nearest } from "../text/did-you-mean.js";
import { messageOf } from "../values/shapes.js";
import { CLIENTS, type McpClient } from "./init/clients.js";
import { launch, variablesWanted } from "./init/entry.js";
import { mergeJson, mergeToml } from "./init/merge.js";
import { settingsFor, type CommonFlags } from "./session.js";
import { print, remark } from "./terminal.js";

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
  if (wanted.length > 0 && !passed)
    remark(`This client does not pass on ${wanted.join(", ")}. Put them in a file, and name it with --env-file.`);
  else if (wanted.length === 0 && fromFiles.size === 0)
    remark("No credential is set here. If an SDK needs one, set its variable and run this again, or add --env-file.");
  return { ...client.stdio, ...launch(flags, settings), ...passed };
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
