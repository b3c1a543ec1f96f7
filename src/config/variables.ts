export type Environment = Record<string, string | undefined>;

const REFERENCE = /\$\$\{|\$\{([^}]*)(\}?)/g;
const NAME_AND_DEFAULT = /^([A-Za-z_]\w*)(?::-([^{]*))?$/;

/** Options that are text even when they are all digits. */
const TEXT_OPTION = /(pass(word|wd|phrase)?|pwd|pin|secret|token|key|auth|id|user|name|account|database|version)$/i;

export interface Expansion {
  text: string;
  /** Variables that have no value and no default. */
  unset: string[];
  malformed: boolean;
}

/** Fills in `${NAME}` and `${NAME:-default}`. `$${` gives a literal `${`. A variable's value is never expanded again. */
export function expand(template: string, env: Environment): Expansion {
  const unset: string[] = [];
  let malformed = false;
  const text = template.replace(REFERENCE, (whole, body: string | undefined, closed: string | undefined) => {
    if (body === undefined) return "${";
    const [, name, fallback] = NAME_AND_DEFAULT.exec(body) ?? [];
    if (!closed || name === undefined) {
      malformed = true;
      return whole;
    }
    const value = Object.hasOwn(env, name) ? env[name] : undefined;
    if (fallback !== undefined) return value || fallback;
    if (value === undefined) unset.push(name);
    return value ?? "";
  });
  return { text, unset, malformed };
}

export function isOneReference(template: string): boolean {
  return /^\$\{[^}]*\}$/.test(template);
}

/** What an unquoted variable means as a client option: `port: ${PORT}` is a number, but a password never is. */
export function optionValue(key: string, text: string): string | number | boolean {
  if (text === "true" || text === "false") return text === "true";
  if (TEXT_OPTION.test(key)) return text;
  return /^-?\d+(\.\d+)?$/.test(text) && String(Number(text)) === text ? Number(text) : text;
}
