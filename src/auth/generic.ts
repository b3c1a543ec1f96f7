import { camelCase } from "../text/spelling.js";
import {
  type CredentialKind,
  type Options,
  buildWithCredential,
  credentialPlace,
  isCredential,
  pathOfValue,
  place,
  valueAt,
} from "./credential-place.js";
import type { AuthContext, AuthPlugin } from "./plugin.js";
import { embeddedSecrets } from "./secrets.js";
import { type Setting, findVariable } from "./settings.js";
import { type Slot, declares, requires, slotsOf, variableName } from "./slots.js";

/** The endings of the variables that hold a lone credential, in the order in which they are tried. */
export const GENERAL_VARIABLES: [string, CredentialKind][] = [
  ["API_KEY", "API_KEY"],
  ["TOKEN", "TOKEN"],
  ["SECRET_KEY", "API_KEY"],
  ["ACCESS_TOKEN", "TOKEN"],
  ["API_TOKEN", "TOKEN"],
  ["AUTH_TOKEN", "TOKEN"],
  ["BOT_TOKEN", "TOKEN"],
];

/** What services call the two halves that their constructors call `username` and `password`. */
const PAIRS = [
  ["api_key", "api_secret"],
  ["api_key_sid", "api_key_secret"],
  ["account_sid", "auth_token"],
] as const;

const ADDRESS_NAMES = ["connection_string", "url", "uri", "dsn"];
const ADDRESS_LABELS = [...ADDRESS_NAMES, "connection_uri", "connection_url", "node"];
const NEEDED_ADDRESS = /(?:^|_)(?:url|host|domain|subdomain|end_?point)$/;

/** Where each option that was filled in came from, by its dotted path. */
type Sources = Map<string, string>;

/** Places `<NAME>_<PARAMETER>`, `<NAME>_API_KEY` and `<NAME>_TOKEN` by the constructor's types. Options win. */
export const generic: AuthPlugin = {
  name: "generic",
  places: true,

  createClient(context) {
    const [stray] = Object.keys(context.authOptions);
    if (stray) throw new Error(`The auth of ${context.sdk} takes no "${stray}". Write it under options.`);
    const slots = slotsOf(context.client);
    const options = { ...context.options };
    const sources: Sources = new Map();
    const fill = ({ path }: Slot, { value, source }: Setting): void => {
      place(options, path, value);
      sources.set(path.join("."), source);
    };

    fillAddress(context, slots, options, fill);
    for (const slot of slots) {
      const found = findVariable(context, ...endingsOf(slot, slots, context));
      if (found && valueAt(options, slot.path) === undefined && fits(slot, found.value)) fill(slot, found);
    }
    fillPair(context, slots, options, fill);
    reportMissingAddress(context, slots, options);

    const filled = slots.find((slot) => holdsCredential(slot, valueAt(options, slot.path)));
    if (!filled) return withGeneralCredential(context, options);
    const path = filled.path.join(".");
    context.reportSource(sources.get(path) ?? `options.${path}`);
    return context.construct(options);
  },
};

function holdsCredential(slot: Slot, value: unknown): boolean {
  if (typeof value === "string" && slot.path.length === 1 && embeddedSecrets(value).length > 0) {
    return !slot.label.includes("proxy");
  }
  return isCredential(slot) && value !== undefined;
}

/** `supabaseUrl` is read from SUPABASE_URL too, and `auth.username` from <NAME>_USERNAME. */
function endingsOf({ path, label }: Slot, slots: Slot[], { packageName }: AuthContext): string[] {
  const [first = "", ...rest] = label.split("_");
  const branded = path.length === 1 && rest.length > 0 && packageName.split(/[@/_-]/).includes(first);
  const nested = path.length > 1 && /^(auth|credentials?|security)$/.test(path[0] ?? "");
  const short = branded ? rest.join("_") : nested && label;
  const taken = slots.some((other) => other.path.length === 1 && other.label === short);
  return [path.join("_"), ...(short && !taken ? [short] : [])];
}

/** A connection string goes by several names. One that the constructor does not declare is moved to one that it does. */
function fillAddress(context: AuthContext, slots: Slot[], options: Options, fill: (s: Slot, v: Setting) => void): void {
  const texts = slots.filter(({ path, accepts }) => path.length === 1 && accepts.includes("string"));
  const slot =
    ADDRESS_LABELS.flatMap((label) => texts.filter((one) => one.label === label))[0] ??
    (context.client.connect &&
      texts.find(({ positional, label }) => positional && /^(path|config)|_ur[il]$/.test(label)));
  if (!slot || valueAt(options, slot.path) !== undefined) return;
  const undeclared = ADDRESS_NAMES.filter((name) => !slots.some(({ label }) => label === name));
  const written = takeOption(options, undeclared);
  const found = written ?? (options.host === undefined ? findVariable(context, ...undeclared) : undefined);
  if (found && (written || !findVariable(context, slot.label))) fill(slot, found);
}

function fillPair(context: AuthContext, slots: Slot[], options: Options, fill: (s: Slot, v: Setting) => void): void {
  const [user, password] = ["username", "password"].map((label) => slots.find((slot) => slot.label === label));
  if (!user || !password || valueAt(options, password.path) !== undefined) return;
  const written = (name: string): Setting | undefined => {
    const value = valueAt(options, [camelCase(name)]);
    return typeof value === "string" ? { value, source: `options.${camelCase(name)}` } : undefined;
  };
  // A pair whose secret is in the config comes before one that is only in the environment.
  for (const secretOf of [written, (name: string) => findVariable(context, name)]) {
    for (const [first, second] of PAIRS) {
      const [name, secret] = [written(first) ?? findVariable(context, first), secretOf(second)];
      if (!name || !secret || declares(context.client, camelCase(second))) continue;
      if (valueAt(options, user.path) === undefined) fill(user, name);
      return fill(password, secret);
    }
  }
}

/** Removes from `options` the first of these that is text. */
function takeOption(options: Options, labels: string[]): Setting | undefined {
  for (const name of labels.flatMap((label) => [camelCase(label), label])) {
    const value = options[name];
    if (typeof value !== "string") continue;
    delete options[name];
    return { value, source: `options.${name}` };
  }
  return undefined;
}

function withGeneralCredential(context: AuthContext, options: Options): unknown {
  const { client } = context;
  for (const fromOptions of [true, false]) {
    for (const [ending, kind] of GENERAL_VARIABLES) {
      const where = credentialPlace(client, kind);
      const label = ending.toLowerCase();
      // `options: {apiKey}` means the credential, though the constructor calls it `key` or has a setter for it.
      const undeclared = where && !declares(client, camelCase(label)) ? [label] : [];
      const written = fromOptions ? takeOption(options, undeclared) : undefined;
      const found = fromOptions ? written : findVariable(context, ending);
      if (!found) continue;
      context.registerSecret(found.value);
      if (!where) {
        reportUnplaced(context, options, found);
        return context.construct(options);
      }
      const guessed = "path" in where && !declares(client, where.path[0] ?? "");
      const path = written && guessed ? { path: [written.source.slice("options.".length)] } : where;
      const occupied = "path" in path && valueAt(options, path.path) !== undefined;
      context.reportSource(occupied ? `options.${path.path.join(".")}` : found.source);
      if (occupied) return context.construct(options);
      return buildWithCredential(path, found.value, options, (filled) => context.construct(filled));
    }
  }
  reportMissing(context, options);
  return context.construct(options);
}

/** The types show no place for the credential, though the operator may have found one. */
function reportUnplaced(context: AuthContext, options: Options, { source, value }: Setting): void {
  const wired = pathOfValue(options, value);
  if (wired) return context.reportSource(`options.${wired.join(".")}`);
  const fault = `${source} is set, but the types of ${context.client.name} do not show where it goes`;
  context.reportMissing(
    `${fault}. Name the parameter under options, as in "name: \${${source}}", or the method that takes it under client_properties.`,
  );
}

/** Many constructors do not check, and their requests then go to `https://undefined`. */
function reportMissingAddress(context: AuthContext, slots: Slot[], options: Options): void {
  const { sdk, client } = context;
  const unset = slots.find(
    ({ path, label }) =>
      path.length === 1 &&
      NEEDED_ADDRESS.test(label) &&
      requires(client, path[0] ?? "") &&
      valueAt(options, path) === undefined,
  );
  if (unset)
    context.reportMissing(`${client.name} needs ${unset.path.join()}. Set ${variableName(sdk, ...unset.path)}.`);
}

function reportMissing(context: AuthContext, options: Options): void {
  const { sdk } = context;
  const where = credentialPlace(context.client, "API_KEY");
  if (!where) return;
  const path = "path" in where ? where.path : [];
  if (path.length > 0 && valueAt(options, path) !== undefined) return context.reportSource(`options.${path.join(".")}`);
  const named = (...endings: string[]): string[] => endings.map((ending) => variableName(sdk, ending));
  const advice = (variables: string): string => `No credential is set for ${sdk}. Set ${variables}.`;
  const isPassword = path.at(-1) === "password";
  // Such a client is never anonymous, and without its pair it fails where no caller can hear it.
  if (isPassword && declares(context.client, "accountSid")) {
    throw new Error(advice(named("ACCOUNT_SID", "AUTH_TOKEN").join(" and ")));
  }
  const isPair = ["accessKey", "secretKey"].every((name) => declares(context.client, name));
  const missing = advice(
    isPair
      ? named("ACCESS_KEY", "SECRET_KEY").join(" and ")
      : (isPassword ? named("PASSWORD") : named("API_KEY", "TOKEN")).join(" or "),
  );
  // Built without it, the client would send "Bearer undefined".
  if (path.length === 1 && requires(context.client, path[0] ?? "")) throw new Error(missing);
  context.reportMissing(missing);
}

/** Other software sets variables of this shape too: in a pod, REDIS_PORT is a URL. */
function fits({ accepts }: Slot, text: string): boolean {
  if (accepts.includes("string") || accepts.includes("any")) return true;
  return (accepts.includes("number") && !Number.isNaN(Number(text))) || /^(true|false)$/.test(text);
}
