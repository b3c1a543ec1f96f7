import { words } from "../text/words.js";
import { isRecord } from "../values/shapes.js";

const SECRET_NAME =
  /(key|token|secret|password|passwd|passphrase|(^|_)(pwd|pass|pat|auth|authorization|cookie|credentials?))$|connection_string$/;
const PLAIN_NAME = /(^|_)(partition|sort|primary|storage|cache|public|publishable|idempotency|routing)_key$/;
/** `credentials: include` is an option of fetch. */
const PLAIN_VALUE = /^(include|omit|same-origin|true|false|none)$/i;

const EMBEDDED = [
  /^[a-z][\w+.:-]*:\/\/[^/:@]*:([^/]+)@/gi,
  /(?:^|[;?&\s])(?:password|pwd|secret|sig|token|api_?key|access_token|accountkey|sharedaccesskey)=([^;&\s]+)/gi,
  /^(?:bearer|basic|token) (\S+)$/gi,
];

/** Whether an option or a variable of this name holds a credential. */
export function isSecretName(name: string): boolean {
  const label = words(name).join("_");
  return SECRET_NAME.test(label) && !PLAIN_NAME.test(label);
}

/** The passwords, keys and signatures inside a URL, a connection string or a header. */
export function embeddedSecrets(text: string): string[] {
  const found = EMBEDDED.flatMap((pattern) => [...text.matchAll(pattern)].map(([, secret = ""]) => secret));
  return found.flatMap((secret) => [secret, decoded(secret)]);
}

/** Every credential in a tree of options. */
export function secretsIn(value: unknown, name = "", depth = 0): string[] {
  if (typeof value === "number") return isSecretName(name) ? [String(value)] : [];
  if (typeof value === "string") {
    const whole = value && isSecretName(name) && !PLAIN_VALUE.test(value);
    return [...(whole ? [value] : []), ...embeddedSecrets(value)];
  }
  // Options from code can be cyclic.
  if (depth > 6) return [];
  if (Array.isArray(value)) return value.flatMap((item) => secretsIn(item, name, depth + 1));
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) return [];
  return Object.entries(value).flatMap(([key, inner]) => secretsIn(inner, key, depth + 1));
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
