import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { snakeCase } from "../text/spelling.js";
import { ConfigError, pathText } from "./config-error.js";
import { isUrl, shownAddress } from "./description.js";
import { extraModules, fromEnvironment, withDefaults } from "./merge.js";
import { validate, type Locate } from "./schema.js";
import type { Settings } from "./settings.js";
import type { Environment } from "./variables.js";

const USUAL_FILES = ["sdks.yaml", "sdks.yml", "sdks.json", "config/sdks.yaml", "config/sdks.yml", "config/sdks.json"];

/** What the command line chose. Values are as typed, and are validated here. */
export interface Flags {
  config?: string;
  packages?: string[];
  openapi?: string[];
  graphql?: string[];
  mode?: string;
  dryRun?: string;
  install?: false;
  allow?: string[];
  deny?: string[];
  allowMutating?: string[];
  /** Nothing will be served now, so it is no error if every SDK lacks a variable. */
  forLater?: boolean;
}

/** Merges the config file, then the environment, then the flags. */
export async function loadSettings(flags: Flags, env: Environment = process.env): Promise<Settings> {
  const cwd = process.cwd();
  const packages = flags.packages ?? [];
  if (packages.some((module) => !module.trim())) throw new ConfigError("A package's name is empty.");
  const document = packages.find((name) => /\.(?:ya?ml|json)$/i.test(name) && (isUrl(name) || existsSync(name)));
  if (document !== undefined)
    throw new ConfigError(
      `${shownAddress(document)} is not a package. Put --openapi before an API description, or --config before a config file.`,
    );
  const described = (["openapi", "graphql"] as const).flatMap((key) => {
    const sdks = (flags[key] ?? []).map((address) => ({ [key]: address }));
    return sdks.length > 0 ? (validate({ sdks }, "code", () => `--${key}`).sdks ?? []) : [];
  });
  const isChosen = packages.length + described.length > 0;
  const named = flags.config ?? (env.SDK2MCP_CONFIG?.trim() || undefined);
  const own = named === undefined ? (isChosen ? undefined : usualFile(cwd)) : resolve(cwd, named);
  // Every chunk of the bundle is directly in dist/.
  const file = own ?? (isChosen ? undefined : fileURLToPath(new URL("../config/sdks.yaml", import.meta.url)));

  const { config, locate } = file
    ? (await import("./file.js")).readConfigFile(file, env)
    : { config: {}, locate: pathText };
  const folder = own ? dirname(own) : cwd;
  if (config.auditLog) config.auditLog = resolve(folder, config.auditLog);
  if (config.cacheDir) config.cacheDir = resolve(folder, config.cacheDir);

  const { mode, dryRun, install } = flags;
  const settings = withDefaults(
    { ...config, ...fromEnvironment(env), ...validate({ mode, dryRun, install }, "code", flagName), file },
    { added: [...packages, ...extraModules(env)], described, folders: [...new Set([folder, cwd])], cwd, locate },
  );
  if (!settings.sdks.length)
    throw new ConfigError(`${locate(["sdks"])}: no SDK is listed. Add one, as in "sdks: [stripe]".`);
  if (!flags.forLater && settings.sdks.every((sdk) => sdk.unavailable)) {
    throw new ConfigError(settings.sdks.map((sdk) => sdk.unavailable).join("\n"));
  }
  return withPolicyFlags(settings, flags);
}

/** The settings for a config given in code. It wins over the environment, except that it cannot weaken `DRY_RUN`. */
export function settingsFromCode(value: unknown, env: Environment = process.env): Settings {
  const cwd = process.cwd();
  const locate: Locate = (path) => pathText(["config", ...path]);
  const config = validate(value, "code", locate);
  const ambient = fromEnvironment(env);
  const dryRun = ambient.dryRun === true || config.dryRun || ambient.dryRun;
  return withDefaults({ ...ambient, ...config, dryRun }, { added: extraModules(env), folders: [cwd], cwd, locate });
}

function usualFile(cwd: string): string | undefined {
  return USUAL_FILES.map((name) => resolve(cwd, name)).find((path) => existsSync(path));
}

/** `--allow` and `--allow-mutating` replace what the file says. `--deny` adds to it, so that a flag never lifts a denial. */
function withPolicyFlags(settings: Settings, { allow, deny, allowMutating }: Flags): Settings {
  if (!allow && !deny && !allowMutating) return settings;
  const given = {
    module: "flags",
    allowPatterns: allow,
    denyPatterns: deny,
    allowMutating: allowMutating?.length === 1 ? allowMutating[0] : allowMutating,
  };
  const [policy] = validate({ sdks: [given] }, "code", (path) => flagName(path.slice(2))).sdks ?? [];
  const sdks = settings.sdks.map((sdk) => ({
    ...sdk,
    allowPatterns: policy?.allowPatterns ?? sdk.allowPatterns,
    denyPatterns: [...sdk.denyPatterns, ...(policy?.denyPatterns ?? [])],
    allowMutating: policy?.allowMutating ?? sdk.allowMutating,
  }));
  return { ...settings, sdks };
}

const flagName: Locate = ([key]) => `--${snakeCase(String(key).replace("Patterns", "")).replaceAll("_", "-")}`;
