import { isDescription } from "../config/description.js";
import { isLocalPath, namesFor } from "../config/sdk-name.js";
import type { SdkSettings } from "../config/settings.js";
import type { Environment } from "../config/variables.js";
import { isSecretName } from "./secrets.js";
import { variableName } from "./slots.js";

const HOLDS_CREDENTIAL = /_(URL|URI|DSN|SID)$/;

/** What the families know of variables' names. */
export interface FamilyNames {
  prefixesOf(module: string): string[] | undefined;
  /** A cloud's identity is meant for all of its packages, even if one of them is served under the cloud's name. */
  clouds: string[];
}

/** Which environment variables are one SDK's, among all that are served. */
export interface VariableScope {
  /** What its variables begin with: its name, then its package's usual names if no other SDK has a claim to them. */
  prefixes: string[];
  /** Whether its package is served under another name too. */
  twinned: boolean;
  owns(variable: string): boolean;
  /** Whether a variable is another SDK's credential. */
  isForeign(variable: string): boolean;
}

export function variableScope(sdk: SdkSettings, all: SdkSettings[], families: FamilyNames): VariableScope {
  const usualPrefixes = (one: SdkSettings): string[] =>
    isDescription(one)
      ? [variableName(one.name)]
      : (families.prefixesOf(one.module) ?? packagePrefixes(one, families.clouds));
  const own = variableName(sdk.name);
  const others = all.filter((other) => other.name !== sdk.name);
  const usual = usualPrefixes(sdk);
  const twins = others.filter((other) => usualPrefixes(other)[0] === usual[0]);
  const otherNames = others.map((other) => variableName(other.name));
  const claimed = usual.includes(own)
    ? usual.filter((prefix) => otherNames.includes(prefix))
    : usual.filter(() => twins.length > 0 || usual.some((prefix) => otherNames.includes(prefix)));
  const prefixes = [...new Set([own, ...usual.filter((prefix) => !claimed.includes(prefix))])];
  const foreign = [...otherNames, ...others.flatMap(usualPrefixes), ...claimed].filter(
    (prefix) => !prefixes.includes(prefix) && !families.clouds.includes(prefix),
  );
  // The longest prefix decides: STRIPE_TEST_API_KEY is stripe_test's, not stripe's.
  const reach = (among: string[], variable: string): number =>
    Math.max(0, ...among.filter((prefix) => begins(variable, prefix)).map((prefix) => prefix.length));
  return {
    prefixes,
    twinned: others.some((other) => other.module === sdk.module) || twins.length > 0,
    owns: (variable) => reach(prefixes, variable) > reach(foreign, variable),
    isForeign: (variable) =>
      reach(foreign, variable) > reach(prefixes, variable) &&
      (isSecretName(variable) || HOLDS_CREDENTIAL.test(variable)),
  };
}

export function visibleVariables(scope: VariableScope, env: Environment): Environment {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !scope.isForeign(name)));
}

/** Runs synchronous `work` with the others' credentials out of sight, because constructors read variables too. */
export function withOwnVariables<T>(scope: VariableScope, work: () => T): T {
  const hidden = Object.entries(process.env).filter(([name]) => scope.isForeign(name));
  for (const [name] of hidden) delete process.env[name];
  try {
    return work();
  } finally {
    Object.assign(process.env, Object.fromEntries(hidden));
  }
}

/** What the package's own docs would call its variables. */
function packagePrefixes({ module, resolveFrom }: SdkSettings, clouds: string[]): string[] {
  const [name = ""] = namesFor(module, resolveFrom[0] ?? ".");
  const scope = /^@([a-z\d]+)\//.exec(module)?.[1];
  // `intercom-client` reads INTERCOM_TOKEN too.
  const service = isLocalPath(module) ? name : name.replace(/(?:_(?:ai|api|client|typescript))+$/, "");
  const bare = isLocalPath(module) ? name : service.replace(/^node_|_node$/, "");
  const names = [name, service, bare, ...(scope ? namesFor(`@${scope}/sdk`, ".").slice(0, 1) : [])].map((one) =>
    variableName(one),
  );
  return [...new Set(names)].filter((prefix, position) => position === 0 || !clouds.includes(prefix));
}

/** PostgreSQL's PGPASSWORD has no underscore. */
function begins(variable: string, prefix: string): boolean {
  return variable.startsWith(`${prefix}_`) || variable === `${prefix}PASSWORD`;
}
