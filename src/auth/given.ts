// What the operator has given for connecting, whatever the SDK calls it.
import { camelCase } from "../text/spelling.js";
import { GENERAL_VARIABLES } from "./generic.js";
import { type Setting, type Variables, findVariable } from "./settings.js";

export interface Credential {
  kind: "client" | "basic" | "key" | "token";
  secret: Setting;
  /** The client id or the user's name. */
  id?: Setting;
}

export interface Given extends Variables {
  options: Readonly<Record<string, unknown>>;
  /** Best first. */
  credentials: Credential[];
  address?: Setting;
}

const PAIRS: [Credential["kind"], ids: string[], secrets: string[]][] = [
  ["basic", ["USERNAME", "EMAIL", "USER"], ["PASSWORD", "API_TOKEN"]],
  ["client", ["CLIENT_ID"], ["CLIENT_SECRET", "SECRET"]],
  ["basic", ["API_KEY"], ["API_SECRET"]],
  ["basic", ["ACCOUNT_SID"], ["AUTH_TOKEN"]],
];

export function givenTo(variables: Variables, options: Given["options"], clientProperties: unknown): Given {
  const find = (...endings: string[]): Setting | undefined => {
    const name = endings
      .map((ending) => camelCase(ending.toLowerCase()))
      .find((one) => typeof options[one] === "string" && options[one]);
    return name ? { value: String(options[name]), source: `options.${name}` } : findVariable(variables, ...endings);
  };
  const pairs = PAIRS.flatMap(([kind, ids, secrets]): Credential[] => {
    const [id, secret] = [find(...ids), find(...secrets)];
    return id && secret ? [{ kind, id, secret }] : [];
  });
  const lone = GENERAL_VARIABLES.flatMap(([ending, kind]): Credential[] => {
    const secret = find(ending);
    return secret ? [{ kind: kind === "TOKEN" ? "token" : "key", secret }] : [];
  });
  const isWritten = ({ secret }: Credential): number => Number(secret.source.startsWith("options."));
  const credentials = [...pairs, ...lone].sort((a, b) => isWritten(b) - isWritten(a));
  return { ...variables, options, credentials, address: givenAddress(variables, options, clientProperties) };
}

/** `<NAME>_BASE_URL`, unless the config has an address. */
export function givenAddress(variables: Variables, ...written: unknown[]): Setting | undefined {
  const address = holdsAddress(written) ? undefined : findVariable(variables, "BASE_URL");
  if (address && !(/^https?:\/\//i.test(address.value) && URL.canParse(address.value)))
    throw new Error(`${address.source} must be a URL that begins with https:// or http://.`);
  return address;
}

/** An address in the config wins over the variable. */
function holdsAddress(value: unknown, name = "", depth = 0): boolean {
  if (/proxy|redirect|callback|header/i.test(name) || depth > 5) return false;
  if (typeof value === "string") return /^https?:\/\//i.test(value) || /^host(?:name)?$/.test(name);
  return (
    typeof value === "object" && Object.entries(value ?? {}).some(([key, inner]) => holdsAddress(inner, key, depth + 1))
  );
}
