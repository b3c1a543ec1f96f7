import { words } from "../catalog/words.js";
import { isRecord } from "../config/shape.js";
import type { AuthContext, AuthPlugin } from "./plugin.js";
import { type Slot, slotsOf, variableName } from "./slots.js";

const KEY_LABELS = ["api_key", "apikey", "secret_key", "api_secret_key", "access_key"];
const TOKEN_LABELS = [
  "token",
  "auth_token",
  "access_token",
  "api_token",
  "bearer_token",
  "personal_access_token",
  "auth",
];
const LAST_RESORT_LABELS = ["key", "secret", "password"];

/** Where each general variable goes, best place first. */
const GENERAL_VARIABLES = {
  API_KEY: [...KEY_LABELS, ...TOKEN_LABELS, ...LAST_RESORT_LABELS],
  TOKEN: [...TOKEN_LABELS, ...KEY_LABELS, ...LAST_RESORT_LABELS],
};

const CREDENTIAL_LABEL = /(^|_)(apikey|key|token|secret|password|auth|connection_string)$/;

/** Places `<NAME>_<PARAMETER>`, `<NAME>_API_KEY` and `<NAME>_TOKEN` by the constructor's types. Options win. */
export const generic: AuthPlugin = {
  name: "generic",

  createClient(context) {
    const slots = slotsOf(context.client);
    const options = { ...context.options };
    const sources = new Map<Slot, string>();
    for (const slot of slots) {
      const variable = variableName(context.sdk, ...slot.path);
      const text = context.env[variable]?.trim();
      if (valueAt(options, slot.path) !== undefined || !text || !fits(slot, text)) continue;
      place(options, slot.path, text);
      sources.set(slot, variable);
    }
    const credentials = (): Slot[] => slots.filter((slot) => isCredential(slot) && valueAt(options, slot.path));
    if (credentials().length === 0) placeGeneral(context, slots, options);
    else reportCredentials(context, credentials(), sources, options);
    return context.construct(options);
  },
};

function reportCredentials(
  context: AuthContext,
  filled: Slot[],
  sources: Map<Slot, string>,
  options: Record<string, unknown>,
): void {
  const [first] = filled;
  if (first) context.reportSource(sources.get(first) ?? `options.${first.path.join(".")}`);
  for (const slot of filled) {
    const value = valueAt(options, slot.path);
    if (typeof value === "string") context.registerSecret(value);
  }
}

function placeGeneral(context: AuthContext, slots: Slot[], options: Record<string, unknown>): void {
  for (const [suffix, labels] of Object.entries(GENERAL_VARIABLES)) {
    const variable = variableName(context.sdk, suffix);
    const text = context.env[variable]?.trim();
    if (!text) continue;
    context.registerSecret(text);
    const path = bestSlot(slots, labels)?.path ?? undeclaredPath(context, suffix);
    if (!path) {
      const fault = `${variable} is set, but the types of ${context.client.name} do not show where it goes`;
      return context.reportMissing(`${fault}. Name the parameter under options, as in "name: \${${variable}}".`);
    }
    place(options, path, text);
    return context.reportSource(variable);
  }
  const slot = bestSlot(slots, GENERAL_VARIABLES.API_KEY);
  if (!slot && !undeclaredPath(context, "API_KEY")) return;
  const general = Object.keys(GENERAL_VARIABLES).map((suffix) => variableName(context.sdk, suffix));
  const own = slot && slot.label !== "key" ? [variableName(context.sdk, ...slot.path)] : [];
  const variables = [...new Set([...general, ...own])].join(" or ");
  context.reportMissing(`No credential is set for ${context.sdk}. Set ${variables}.`);
}

function bestSlot(slots: Slot[], labels: string[]): Slot | undefined {
  const credentials = slots.filter(isCredential);
  const named = (among: Slot[]): Slot | undefined =>
    labels.flatMap((label) => among.filter((slot) => slot.label === label))[0];
  const positional = credentials.filter((slot) => slot.positional);
  return named(positional) ?? named(credentials) ?? credentials.find((slot) => /(api_key|token)$/.test(slot.label));
}

/** An options object whose properties are not declared gets the usual name. */
function undeclaredPath({ client }: AuthContext, suffix: string): string[] | undefined {
  const open = client.signatures
    .flat()
    .some(({ accepts, properties }) => !properties?.length && (accepts.includes("any") || accepts.includes("object")));
  return open ? [suffix === "TOKEN" ? "token" : "apiKey"] : undefined;
}

function isCredential({ label, accepts, path }: Slot): boolean {
  // Below the top, only what sits under a name such as `auth` counts: `tls.key` and `proxy.password` are other things.
  const placed = path.length === 1 || /auth|credential/i.test(path[0] ?? "");
  return placed && CREDENTIAL_LABEL.test(label) && (accepts.includes("string") || accepts.includes("any"));
}

/** Other software sets variables of this shape too: in a pod, REDIS_PORT is a URL. */
function fits({ accepts }: Slot, text: string): boolean {
  if (accepts.includes("string") || accepts.includes("any")) return true;
  return (accepts.includes("number") && !Number.isNaN(Number(text))) || /^(true|false)$/.test(text);
}

function valueAt(options: Record<string, unknown>, path: string[]): unknown {
  let value: unknown = options;
  for (const name of path) {
    // An option that is set to something other than an object has no room for a nested one.
    if (!isRecord(value)) return value;
    value = value[name] ?? value[words(name).join("_")];
  }
  return value === "" ? undefined : value;
}

function place(options: Record<string, unknown>, [name = "", inner]: string[], text: string): void {
  const outer = options[name];
  options[name] = inner === undefined ? text : { ...(isRecord(outer) ? outer : {}), [inner]: text };
}
