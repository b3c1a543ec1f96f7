// Some clients take their credential by assignment, so that only the built object shows its place.
import { isRecord } from "../values/shapes.js";
import type { Credential } from "./given.js";
import { labelOf } from "./openings.js";
import { type Variables, findVariable } from "./settings.js";

interface Field {
  holder: Record<string, unknown>;
  name: string;
}

/** A secret goes only among the client's own settings, never to its proxy or its telemetry. */
const SETTINGS = /^(?:(?:api_)?client|config(?:uration)?|settings|options|auth|credentials)$/;
const KEY = /^api_?key$/;
const TOKEN = /^(?:(?:access|auth|api|bearer)_)?token$/;
const MOST_DEPTH = 3;
/** Clients may share their settings, and one that is built again finds its field filled. */
const filled = new WeakMap<object, string>();

/** The empty fields that are named for a key or a token, the nearest first. */
export function credentialFields(client: unknown, depth = 0): Field[] {
  if (!isRecord(client) || depth === MOST_DEPTH) return [];
  const members = membersOf(client);
  const own = members.filter(([name, value]) => isNamed(name) && (!value || filled.get(client) === name));
  return [
    ...own.map(([name]) => ({ holder: client, name })),
    ...members.flatMap(([name, value]) => {
      if (name === "authentications") return schemeFields(value);
      return SETTINGS.test(labelOf(name)) ? credentialFields(value, depth + 1) : [];
    }),
  ];
}

/** Whether it found a place. `<NAME>_<FIELD>` reaches the texts beside it, such as a region. */
export function fillCredentialField(client: unknown, { kind, secret }: Credential, variables: Variables): boolean {
  const fields = credentialFields(client);
  const field = fields.find(({ name }) => (kind === "key" ? KEY : TOKEN).test(labelOf(name))) ?? fields[0];
  if (!field || !Reflect.set(field.holder, field.name, secret.value)) return false;
  filled.set(field.holder, field.name);
  for (const [name, value] of membersOf(field.holder)) {
    const found = typeof value === "string" && !isNamed(name) && findVariable(variables, labelOf(name));
    if (found) Reflect.set(field.holder, name, found.value);
  }
  return true;
}

/** Swagger Codegen and OpenAPI Generator list the API's security schemes, and each reads a field that it lacks at first. */
function schemeFields(schemes: unknown): Field[] {
  return (isRecord(schemes) ? Object.values(schemes) : []).filter(isRecord).flatMap((holder) => {
    const name = holder.type === "apiKey" ? "apiKey" : "accessToken";
    const isFree = !holder[name] || filled.has(holder);
    return typeof holder.type === "string" && holder.type !== "basic" && isFree ? [{ holder, name }] : [];
  });
}

function isNamed(name: string): boolean {
  return /key$|token$/i.test(name) && [KEY, TOKEN].some((pattern) => pattern.test(labelOf(name)));
}

/** A getter runs code, so it is not read. */
function membersOf(object: object): [string, unknown][] {
  return Object.entries(Object.getOwnPropertyDescriptors(object)).flatMap(([name, one]): [string, unknown][] =>
    "value" in one ? [[name, one.value]] : [],
  );
}
