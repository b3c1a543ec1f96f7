import { isRecord } from "../values/shapes.js";
import { ConfigError, type KeyPath } from "./config-error.js";
import { validate, type Locate, type ValidConfig } from "./schema.js";
import { expand, isOneReference, optionValue, type Environment } from "./variables.js";
import { readYaml, type YamlSource } from "./yaml-source.js";

interface UnsetVariable {
  path: KeyPath;
  message: string;
}

/** Reads, expands and validates a config file. Variables are filled in after parsing, so none can inject YAML. */
export function readConfigFile(file: string, env: Environment): { config: ValidConfig; locate: Locate } {
  const source = readYaml(file);
  const { value, unset } = withVariables(source, env);

  // A missing credential costs one SDK. Any other missing value could loosen the policy, so it stops start-up.
  if (unset.some(({ path }) => clientKey(path) === undefined)) throw new ConfigError(lines(unset));
  const config = validate(value ?? {}, "file", source.locate);
  config.sdks?.forEach((sdk, position) => {
    const own = unset.filter(({ path }) => path[1] === position);
    if (own.length) sdk.unavailable = lines(own);
  });
  return { config, locate: source.locate };
}

function withVariables(source: YamlSource, env: Environment): { value: unknown; unset: UnsetVariable[] } {
  const unset: UnsetVariable[] = [];

  const fill = (template: string, path: KeyPath): unknown => {
    const { text, unset: names, malformed } = expand(template, env);
    if (malformed) {
      const advice = "write a variable as ${NAME} or ${NAME:-default}, or $${ for a literal ${.";
      throw new ConfigError(`${source.locate(path)}: ${advice}`);
    }
    for (const name of names) {
      const message = `${source.locate(path)}: the variable ${name} is not set. Set it, or write \${${name}:-default}.`;
      unset.push({ path, message });
    }
    if (clientKey(path) === undefined || !isOneReference(template) || source.isQuoted(path)) return text;
    if (text === "") return undefined;
    return clientKey(path) === "options"
      ? optionValue(String(path.findLast((key) => typeof key === "string")), text)
      : text;
  };

  const walk = (value: unknown, path: KeyPath, parents: unknown[]): unknown => {
    if (typeof value === "string") return value.includes("${") ? fill(value, path) : value;
    if (parents.includes(value)) throw new ConfigError(`${source.locate(path)}: an alias contains itself.`);
    const child = (item: unknown, key: PropertyKey): unknown => walk(item, [...path, key], [...parents, value]);
    if (Array.isArray(value)) return value.map(child).filter((item) => item !== undefined);
    if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) return value;
    const entries = Object.entries(value).map(([key, item]) => [key, child(item, key)] as const);
    // `$schema` is for editors.
    return Object.fromEntries(
      entries.filter(([key, item]) => item !== undefined && (path.length || key !== "$schema")),
    );
  };

  return { value: walk(source.value, [], []), unset };
}

/** Whether a value goes to an SDK's constructor or to its plugin. */
function clientKey([top, , key, inner]: KeyPath): "options" | "auth" | undefined {
  if (top !== "sdks" || inner === undefined) return undefined;
  if (key === "client_properties" || key === "clientProperties") return "options";
  if (key === "headers") return "auth";
  return key === "options" || (key === "auth" && inner !== "plugin") ? key : undefined;
}

function lines(unset: UnsetVariable[]): string {
  return unset.map(({ message }) => message).join("\n");
}
