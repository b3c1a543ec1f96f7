// Which variables the server will want, by name and never by value. Some clients pass on only those that are listed.
import { existsSync, readFileSync, readdirSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { variableScope } from "../../auth/variable-scope.js";
import { isDescription } from "../../config/description.js";
import { isLocalPath } from "../../config/sdk-name.js";
import type { SdkSettings, Settings } from "../../config/settings.js";
import { readText } from "../../config/text-file.js";
import { FAMILIES, familyNames } from "../../families/families.js";

/** The config is passed as a flag, and the token is for HTTP. */
const OWN = /^(?:EXTRA_SDKS|DRY_RUN|MAX_PAGINATION_ITEMS|SDK2MCP_(?!CONFIG$|TOKEN$)\w+)$/;
const PROXY = /^(?:https?|no|all)_proxy$/i;
const TLS = /^(?:NODE_(?:EXTRA_CA_CERTS|USE_(?:SYSTEM_CA|ENV_PROXY)|TLS_\w+)|SSL_CERT_(?:FILE|DIR)|OPENSSL_CONF)$/;
/** These describe the terminal or the machine, and the client has its own. */
const AMBIENT =
  /^(?:PATH|HOME\w*|USER(?:NAME|PROFILE)?|LOGNAME|SHELL|PWD|TERM\w*|LANG|CI|DEBUG|\w*COLOR\w*|TE?MP\w*|NODE_\w+|\w*APPDATA)$/;
const READ_IN_SOURCE = /env\w*(?:\??\.|(?:\?\.)?\[\s*["'`]|\)?\(\s*["'`])(\w+)/gi;
const MOST_FILES = 3000;

export function variablesWanted({ file, sdks }: Settings, env: NodeJS.ProcessEnv): string[] {
  const config = file ? readText(file).replace(/(?:^|\s)#.*$/gm, "") : "";
  const referenced = [...config.matchAll(/(?<!\$)\$\{(\w+)(:-)?/g)].flatMap(([, name = "", fallback]) =>
    !fallback || env[name] ? [name] : [],
  );
  const readers = sdks.map((sdk) => readerOf(sdk, sdks));
  const isWanted = (name: string): boolean =>
    OWN.test(name) || isForNetwork(name, env) || readers.some((reads) => reads(name));
  return [...new Set([...referenced, ...Object.keys(env).filter((name) => env[name] && isWanted(name))])].sort();
}

export function isForNetwork(name: string, env: NodeJS.ProcessEnv): boolean {
  if (name === "NODE_OPTIONS") return /--(?:use-[\w-]+-ca|use-env-proxy|tls-|openssl-)/.test(env[name] ?? "");
  return PROXY.test(name) || TLS.test(name);
}

function readerOf(sdk: SdkSettings, all: SdkSettings[]): (variable: string) => boolean {
  const scope = variableScope(sdk, all, familyNames);
  if (isDescription(sdk)) return (name) => scope.owns(name);
  const plugin = sdk.auth?.plugin;
  const families = FAMILIES.filter((family) => family.name === plugin || family.matches(packageName(sdk.module)));
  const inSource = new Set([sdk.module, plugin ?? []].flat().flatMap((module) => namesReadBy(module, sdk.resolveFrom)));
  // PostgreSQL's drivers put names such as PGHOST together as they run.
  const unbroken = [...scope.prefixes, ...(inSource.has("PGPASSWORD") ? ["PG"] : [])];
  return (name) =>
    scope.owns(name) ||
    families.some((family) => family.reads?.test(name)) ||
    (!AMBIENT.test(name) &&
      (inSource.has(name) || unbroken.some((prefix) => name.startsWith(prefix) && /^[A-Z]+(?:_TIMEOUT)?$/.test(name))));
}

/** What the code of a module that is installed reads from the environment, as `DD_SITE` is under no name of its SDK. */
function namesReadBy(module: string, folders: string[]): string[] {
  const places = folders.flatMap((folder) =>
    isLocalPath(module)
      ? [resolve(folder, module)]
      : (createRequire(resolve(folder, "index.js")).resolve.paths(module) ?? []).map((path) =>
          join(path, packageName(module)),
        ),
  );
  const root = places.find((place) => existsSync(place));
  return (root ? sourceFiles(root) : []).flatMap((file) =>
    [...readFileSync(file, "latin1").matchAll(READ_IN_SOURCE)].map(([, name = ""]) => name),
  );
}

/** Nearest the top first, where a client's set-up is. */
function sourceFiles(root: string): string[] {
  const isSource = (name: string): boolean => /(?<!\.d)\.[cm]?[jt]s$/.test(name);
  if (!statSync(root).isDirectory()) return [root];
  const [files, folders]: [string[], string[]] = [[], [root]];
  for (const folder of folders) {
    if (files.length >= MOST_FILES) break;
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (entry.isDirectory() && !/^(?:node_modules$|\.)/.test(entry.name)) folders.push(join(folder, entry.name));
      else if (entry.isFile() && isSource(entry.name)) files.push(join(folder, entry.name));
    }
  }
  return files;
}

function packageName(module: string): string {
  return /^(?:@[^/]+\/)?[^/@]+/.exec(module)?.[0] ?? module;
}
