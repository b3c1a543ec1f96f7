import type { ClientSpec } from "../catalog/operation.js";
import { words } from "../text/words.js";
import { isRecord } from "../values/shapes.js";
import { isSecretName } from "./secrets.js";
import { type Slot, declares, slotsOf } from "./slots.js";

export type Options = Record<string, unknown>;
export type CredentialKind = "API_KEY" | "TOKEN";

/** Where a lone credential goes: an option, with `scheme` before it, or a method of the built client. */
export type CredentialPlace = { path: string[]; scheme?: string } | { setter: string };

const KEY_LABELS = ["api_key", "apikey", "secret_key", "api_secret_key", "access_key"];
const TOKEN_LABELS =
  "token auth_token access_token api_token bearer_token bearer personal_access_token oauth_token auth".split(" ");
const LAST_RESORT_LABELS = ["key", "secret", "password"];
const LABELS: Record<CredentialKind, string[]> = {
  API_KEY: [...KEY_LABELS, ...TOKEN_LABELS, ...LAST_RESORT_LABELS],
  TOKEN: [...TOKEN_LABELS, ...KEY_LABELS, ...LAST_RESORT_LABELS],
};
/** Secrets that sit beside the credential rather than being it. */
const SIDE_SECRET = /webhook|signing|refresh|client_secret|proxy|sentinel|tls|ssl|passphrase|encrypt|admin|profile/;
const MOST_LEVELS = 5;
const HEADER_OPTIONS = ["headers", "defaultHeaders", "baseHeaders"];

export function isCredential({ label, accepts, path }: Slot): boolean {
  // Below the top, only what sits under a name such as `auth` counts: `tls.key` and `proxy.password` are other things.
  const placed = path.length === 1 || /auth|credential|security/i.test(path[0] ?? "");
  const named = (isSecretName(label) || label === "bearer") && !/^credentials?$|cookie/.test(label);
  return placed && named && !SIDE_SECRET.test(label) && (accepts.includes("string") || accepts.includes("any"));
}

export function credentialPlace(client: ClientSpec, kind: CredentialKind): CredentialPlace | undefined {
  const credentials = slotsOf(client).filter(isCredential);
  const named = (among: Slot[]): Slot | undefined =>
    LABELS[kind].flatMap((label) => among.filter((slot) => slot.label === label))[0];
  const positional = credentials.filter((slot) => slot.positional && slot.label !== "connection_string");
  const slot =
    named(positional) ??
    positional[0] ??
    named(credentials) ??
    credentials.find(({ label }) => /(api_key|token|auth)$/.test(label));
  if (slot) return { path: slot.path };
  if (client.credentialSetter) return { setter: client.credentialSetter };
  const headers = HEADER_OPTIONS.find((name) => declares(client, name));
  if (headers) return { path: [headers, "Authorization"], scheme: "Bearer " };
  // An options object whose properties are not declared gets the usual name.
  const open = client.signatures
    .flat()
    .some(({ accepts, properties }) => !properties?.length && (accepts.includes("any") || accepts.includes("object")));
  return open ? { path: [kind === "TOKEN" ? "token" : "apiKey"] } : undefined;
}

/** Builds a client with `text` in its place. */
export async function buildWithCredential(
  where: CredentialPlace,
  text: string,
  options: Readonly<Options>,
  build: (options: Options) => unknown,
): Promise<unknown> {
  const filled = { ...options };
  if ("path" in where) place(filled, where.path, (where.scheme ?? "") + text);
  const client = await build(filled);
  if ("setter" in where) {
    const setter: unknown = Reflect.get(Object(client), where.setter);
    if (typeof setter !== "function") throw new Error(`The client has no method ${where.setter}.`);
    await Reflect.apply(setter, client, [text]);
  }
  return client;
}

export function valueAt(options: Readonly<Options>, path: string[]): unknown {
  let value: unknown = options;
  for (const name of path) {
    // An option that is set to something other than an object has no room for a nested one.
    if (!isRecord(value)) return value;
    value = value[name] ?? value[words(name).join("_")] ?? value[name.toLowerCase()];
  }
  return value === "" ? undefined : value;
}

/** Sets one option, copying the objects on the way to it. */
export function place(options: Options, [name = "", ...inner]: string[], value: unknown): void {
  if (inner.length === 0) return void (options[name] = value);
  const outer = options[name];
  const copy = isRecord(outer) ? { ...outer } : {};
  place(copy, inner, value);
  options[name] = copy;
}

/** Where the operator has written this text among the options, alone or after a scheme. */
export function pathOfValue(options: unknown, text: string, depth = 0): string[] | undefined {
  if (typeof options === "string") return options.endsWith(text) ? [] : undefined;
  for (const [name, inner] of Object.entries(isRecord(options) && depth < MOST_LEVELS ? options : {})) {
    const path = pathOfValue(inner, text, depth + 1);
    if (path) return [name, ...path];
  }
  return undefined;
}
