import { existsSync, realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { isSecretName } from "../../auth/secrets.js";
import { variableScope } from "../../auth/variable-scope.js";
import { isLocalPath } from "../../config/sdk-name.js";
import type { Settings } from "../../config/settings.js";
import { readText } from "../../config/text-file.js";
import { FAMILIES, familyNames } from "../../families/families.js";
import type { CommonFlags } from "../session.js";

/** Every chunk of the bundle is directly in dist/. */
const CLI = fileURLToPath(new URL("cli.js", import.meta.url));
const OWN_VARIABLES = /^(?:EXTRA_SDKS|DRY_RUN|MAX_PAGINATION_ITEMS|SDK2MCP_CACHE_DIR)$/;

/** The command that serves what these flags chose. Clients start it from `/` with a bare PATH, so all paths are absolute. */
export function launch(flags: CommonFlags, { file }: Settings): { command: string; args: string[] } {
  const packages = (flags.sdk ?? []).map((module) => (isLocalPath(module) ? resolve(module) : module));
  const isShipped = file === join(dirname(CLI), "..", "config", "sdks.yaml");
  // Otherwise a package of this project would not be found, and one of the same name would be installed from npm.
  const needsFolder =
    existsSync("node_modules") && packages.some((module) => !isLocalPath(module) && !module.startsWith("node:"));
  const each = (flag: string, values: (string | false | undefined)[] = []): string[] =>
    values.flatMap((value) => (value ? [flag, value] : []));
  const args = [
    realpathSync(CLI),
    "serve",
    ...packages,
    ...each("--config", [!isShipped && file]),
    ...each("--cwd", [needsFolder && process.cwd()]),
    ...each(
      "--env-file",
      flags.envFile?.map((path) => resolve(path)),
    ),
    ...each("--mode", [flags.mode]),
    ...each("--allow", flags.allow),
    ...each("--deny", flags.deny),
    ...(flags.allowMutating ?? []).map((pattern) => `--allow-mutating=${pattern}`),
    ...(flags.dryRun ? [`--dry-run=${flags.dryRun}`] : []),
    ...(flags.install ? [] : ["--no-install"]),
  ];
  return { command: process.execPath, args };
}

/** The names, never the values, of the variables that the server will want: those its config needs, and its SDKs' own. */
export function variablesWanted({ file, sdks }: Settings, env: NodeJS.ProcessEnv): string[] {
  const config = file ? readText(file).replace(/(?:^|\s)#.*$/gm, "") : "";
  const referenced = [...config.matchAll(/(?<!\$)\$\{(\w+)(:-)?/g)].flatMap(([, name = "", fallback]) =>
    !fallback || env[name] ? [name] : [],
  );
  const scopes = sdks.map((sdk) => variableScope(sdk, sdks, familyNames));
  const isWanted = (name: string): boolean =>
    OWN_VARIABLES.test(name) ||
    sdks.some(({ module }) => FAMILIES.some((family) => family.reads?.(module, name))) ||
    (scopes.some((scope) => scope.owns(name)) &&
      (isSecretName(name) || /_(?:URL|SID|HOST|PORT|USER|USERNAME|DATABASE)$/.test(name)));
  return [...new Set([...referenced, ...Object.keys(env).filter((name) => env[name] && isWanted(name))])].sort();
}
