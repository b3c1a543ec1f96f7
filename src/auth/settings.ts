import { nearest } from "../text/did-you-mean.js";
import { camelCase } from "../text/spelling.js";
import type { AuthContext } from "./plugin.js";
import { variableName } from "./slots.js";

export interface Setting {
  value: string;
  /** Where it was found: `auth.profile`, `S3_PROFILE`. */
  source: string;
}

export type Variables = Pick<AuthContext, "prefixes" | "env">;

export type PluginContext = Pick<AuthContext, "sdk" | "env" | "options" | "authOptions">;

export interface PluginSettings<Key extends string> {
  /** From `auth`, then `options`, then `<NAME>_<KEY>`, then the family's own variables. */
  find: (key: Key, ...familyVariables: string[]) => Setting | undefined;
  /** The options that are the client's rather than the plugin's. */
  options: Record<string, unknown>;
}

/** Reads a plugin's own keys, in either spelling. A mistyped one must not fall back to another identity, so it throws. */
export function pluginSettings<Key extends string>(
  { sdk, env, options, authOptions }: PluginContext,
  keys: readonly Key[],
  { fromOptions = true } = {},
): PluginSettings<Key> {
  const known: string[] = [...keys];
  const written = new Map<string, Setting>();
  const others: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options)) {
    if (!fromOptions || !known.includes(camelCase(name)) || !isText(value)) others[name] = value;
    else written.set(camelCase(name), { value: String(value), source: `options.${name}` });
  }
  for (const [name, value] of Object.entries(authOptions)) {
    if (!known.includes(camelCase(name))) {
      const [near] = nearest(name, known, 1);
      const advice = near ? `Did you mean ${near}?` : `The keys are: ${known.join(", ")}.`;
      throw new Error(`The auth of ${sdk} has an unknown key, "${name}". ${advice}`);
    }
    const text = Array.isArray(value) && value.every(isText) ? value.join(" ") : (value ?? "");
    if (!isText(text)) throw new Error(`auth.${name} of ${sdk} must be text.`);
    written.set(camelCase(name), { value: String(text), source: `auth.${name}` });
  }
  return {
    options: others,
    find(key, ...familyVariables) {
      const variables = [variableName(sdk, key), ...familyVariables];
      const set = variables.map((source) => ({ value: env[source]?.trim() ?? "", source }));
      return [written.get(key), ...set].find((setting) => setting?.value);
    },
  };
}

/** The first `<PREFIX>_<ENDING>` that is set. A variable under the SDK's own name comes first. */
export function findVariable({ prefixes, env }: Variables, ...endings: string[]): Setting | undefined {
  return prefixes
    .flatMap((prefix) => endings.map((ending) => variableName(prefix, ending)))
    .map((source) => ({ value: env[source]?.trim() ?? "", source }))
    .find(({ value }) => value);
}

function isText(value: unknown): value is string | number | boolean {
  return ["string", "number", "boolean"].includes(typeof value);
}
