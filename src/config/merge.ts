import { resolve } from "node:path";
import { usualCacheDir } from "./cache-dir.js";
import { ConfigError } from "./config-error.js";
import { descriptionNames, isDescription, located } from "./description.js";
import { validate, type Locate, type ValidConfig, type ValidSdk } from "./schema.js";
import { isLocalPath, namesFor } from "./sdk-name.js";
import type { SdkSettings, Settings } from "./settings.js";
import type { Environment } from "./variables.js";

type LocatedSdk = ValidSdk & { module: string };

const VARIABLES = {
  dryRun: "DRY_RUN",
  maxPaginationItems: "MAX_PAGINATION_ITEMS",
  cacheDir: "SDK2MCP_CACHE_DIR",
  redisUrl: "SDK2MCP_REDIS_URL",
};

/** The settings that the environment gives. An empty variable counts as unset. */
export function fromEnvironment(env: Environment): ValidConfig {
  const given = Object.entries(VARIABLES).filter(([, variable]) => env[variable]?.trim());
  const values = Object.fromEntries(given.map(([key, variable]) => [key, env[variable]]));
  return validate(values, "code", ([key]) => given.find(([name]) => name === key)?.[1] ?? "environment");
}

export function extraModules(env: Environment): string[] {
  // A path may hold spaces; a package's name cannot.
  return (env.EXTRA_SDKS ?? "")
    .split(/[,\n]/)
    .map((item) => item.trim().replace(/^["']|["']$/g, ""))
    .flatMap((item) => (isLocalPath(item) ? [item] : item.split(/\s+/)))
    .filter(Boolean);
}

export interface MergeContext {
  /** Modules to add to the config's own, unless it has them already. */
  added: string[];
  /** API descriptions to add, unless it has them already. */
  described?: ValidSdk[];
  /** Where packages are looked for, in order. */
  folders: string[];
  cwd: string;
  locate: Locate;
}

/** Gives every SDK a unique name and every setting a value. */
export function withDefaults(
  config: ValidConfig,
  { added, described = [], folders, cwd, locate }: MergeContext,
): Settings {
  const sdks: LocatedSdk[] = (config.sdks ?? []).map((sdk) => located(sdk, (sdk.resolveFrom ?? folders)[0] ?? cwd));
  for (const sdk of described.map((one) => located(one, cwd))) {
    if (!sdks.some(({ openapi, graphql }) => openapi === sdk.openapi && graphql === sdk.graphql)) sdks.push(sdk);
  }
  const identity = (module: string, from = cwd): string => (isLocalPath(module) ? resolve(from, module) : module);
  for (const module of added) {
    if (sdks.some((sdk) => identity(sdk.module, (sdk.resolveFrom ?? folders)[0]) === identity(module))) continue;
    sdks.push({ module, resolveFrom: isLocalPath(module) ? [cwd] : folders });
  }

  const claim = nameRegister(sdks, (position) =>
    position < (config.sdks?.length ?? 0) ? locate(["sdks", position]) : (sdks[position]?.module ?? ""),
  );
  // Names that were written out are claimed first, so that a derived name never displaces one.
  sdks.forEach((sdk, position) => sdk.name && claim([sdk.name], position));

  return {
    sdks: sdks.map((sdk, position) => {
      const resolveFrom = sdk.resolveFrom ?? folders;
      const names = isDescription(sdk) ? descriptionNames(sdk.module) : namesFor(sdk.module, resolveFrom[0] ?? cwd);
      return sdkSettings(sdk, sdk.name ?? claim(names, position), resolveFrom);
    }),
    mode: config.mode ?? "auto",
    view: config.view,
    programs: config.programs !== false && { timeoutSeconds: 60, maxCalls: 1000, maxMemoryMb: 256, ...config.programs },
    dryRun: config.dryRun ?? false,
    redisUrl: config.redisUrl,
    prompts: config.prompts,
    enhancements: resolve(folders[0] ?? cwd, config.enhancements ?? "sdks.enhanced.yaml"),
    confirm: config.confirm,
    auditLog: config.auditLog && resolve(cwd, config.auditLog),
    redact: config.redact,
    maxPaginationItems: config.maxPaginationItems,
    maxResponseChars: config.maxResponseChars ?? 40_000,
    install: config.install ?? true,
    cacheDir: resolve(cwd, config.cacheDir ?? usualCacheDir()),
    ...(config.file && { file: config.file }),
  };
}

/** Hands out the first free name. Case, `-` and `_` do not set names apart: patterns and variables ignore them. */
function nameRegister(
  sdks: ValidSdk[],
  place: (position: number) => string,
): (choices: string[], position: number) => string {
  const holders = new Map<string, string | undefined>();
  const fold = (name: string): string => name.toLowerCase().replaceAll("-", "_");
  return (choices, position) => {
    const [best = ""] = choices;
    const module = sdks[position]?.module;
    const holder = holders.get(fold(best));
    const name = holder === module ? undefined : choices.find((choice) => !holders.has(fold(choice)));
    if (name === undefined) {
      const advice = "Give each SDK its own name: in the config.";
      throw new ConfigError(`${place(position)}: duplicate name "${best}", already used for ${holder}. ${advice}`);
    }
    holders.set(fold(name), module);
    return name;
  };
}

function sdkSettings(sdk: LocatedSdk, name: string, resolveFrom: string[]): SdkSettings {
  return {
    options: {},
    denyPatterns: [],
    allowMutating: false,
    allowSensitive: [],
    allowInferredReads: true,
    effects: {},
    fixedArguments: {},
    descriptions: {},
    pagination: {},
    rateLimit: {},
    maxConcurrency: 64,
    maxBodyMb: 32,
    timeoutSeconds: 30,
    maxRetries: 3,
    ...sdk,
    name,
    resolveFrom,
  };
}
