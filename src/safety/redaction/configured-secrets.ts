import { isSecretValue, kindOfName } from "./secret-names.js";

/** A shorter value under a secret's name is more likely a placeholder or a word than a credential. */
const SHORTEST = 8;
const URL_PASSWORD = /^[\w+.-]+:\/\/[^:/@]*:([^/]+)@/;

/**
 * The values under secret names in the environment or a config. They are hidden from the first call on, before any
 * plugin has built a client and said which of them it uses.
 */
export function configuredSecrets(value: unknown, name = "", depth = 0): string[] {
  if (typeof value === "string") {
    const kind = kindOfName(name);
    const isPath = /^(?:\.{0,2}\/|~\/)[\w./ -]+\.\w+$/.test(value);
    const whole = kind !== "group" && isSecretValue(kind, value) && !isPath ? [value] : [];
    return [...whole, ...(URL_PASSWORD.exec(value)?.slice(1) ?? [])].filter((secret) => secret.length >= SHORTEST);
  }
  if (typeof value !== "object" || value === null || depth > 4) return [];
  return Object.entries(value).flatMap(([key, inner]) => configuredSecrets(inner, key, depth + 1));
}
