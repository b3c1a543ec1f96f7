// Which declared properties steer the request rather than carry data. A name alone does not tell: a webhook has a `url`.
import { ts } from "ts-morph";
import { isWriteVerb, READ_VERBS } from "../../../../safety/effect-words.js";
import {
  ADDRESS,
  CREDENTIAL,
  nameKey,
  REQUEST_ONLY,
  ROUTING,
  SETTINGS_KEY,
  TUNING,
} from "../../../../safety/plumbing-names.js";
import { words } from "../../../../text/words.js";
import { branches, isObjectLike, isOptional, platformName } from "../types/inspect.js";

export const TRANSPORT = "it is a setting of the HTTP request, not data";
export const WRITES = "it would make a read change something";
export const NOT_DATA = "it takes a function or a live object, which JSON cannot give";

/** The executor pages and polls, so the SDK's own settings for that are not an agent's to give. */
const PACING = /^(?:autoPaginate|autoPaginateVal|maxApiCalls|updateIntervalInMs|intervalInMs|pollIntervalMs)$/;
/** An option that turns a read into a write: `autoCreate`, `deleteAfterRead`, `markAsRead`. */
const SIDE_EFFECT =
  /^(?:(?:auto|and|also|should|force) )?(?:create|delete|remove|upsert|mark|purge|consume|ack|acknowledge|destroy|clear|touch)\b/;

const TRANSPORT_NAME =
  /(?:Request|Call|Operation|Method|Handler|Http|Fetch|Transport|Configuration|Client)(?:Options|Opts|Config|Init|Overrides)(?:Base|With\w+)?$|^RequestParameters$/;

const verdicts = new WeakMap<ts.Node, boolean>();

/** Whether the property is declared in a type that is about the request as a whole, such as `RequestOptions`. */
export function isTransportProperty(property: ts.Symbol, checker: ts.TypeChecker): boolean {
  const declarations = property.declarations ?? [];
  const inTransportType = declarations.length > 0 && declarations.every(({ parent }) => isTransportType(parent));
  if (inTransportType && (isOptional(property) || ROUTING.has(nameKey(property.name)))) return true;
  return isSignal(checker.getTypeOfSymbol(property), checker) && isOptional(property);
}

export function isSignal(type: ts.Type, checker: ts.TypeChecker): boolean {
  return branches(type, checker).some(
    (one) => platformName(one) === "AbortSignal" || /^Abort(?:Signal)(?:Like)?$/.test(one.getSymbol()?.name ?? ""),
  );
}

export function isTransportType(holder: ts.Node): boolean {
  let verdict = verdicts.get(holder);
  if (verdict === undefined) verdicts.set(holder, (verdict = judge(holder)));
  return verdict;
}

function judge(holder: ts.Node): boolean {
  const members = membersOf(holder);
  // A required address is the thing being described, as in a scheduled HTTP job.
  if (members.length === 0 || members.some(({ name, optional }) => !optional && ADDRESS.has(nameKey(name))))
    return false;
  const names = members.map(({ name }) => nameKey(name));
  const strong = names.filter((name) => ROUTING.has(name) || REQUEST_ONLY.has(name)).length;
  const weak = names.filter((name) => CREDENTIAL.has(name) || ADDRESS.has(name) || TUNING.has(name)).length;
  const typeName = nameOf(holder);
  return isTransportName(typeName) ? strong + weak > 0 : strong > 0 && strong + weak === names.length;
}

/** Plain `RequestOptions` is every operation's plumbing; `GetUserRequestOptions` is one operation's data. */
export function isTransportName(typeName: string): boolean {
  const prefix = words(typeName.replace(TRANSPORT_NAME, ""));
  return (
    TRANSPORT_NAME.test(typeName) &&
    prefix.length <= 2 &&
    !prefix.some((word) => READ_VERBS.has(word) || isWriteVerb(word))
  );
}

function membersOf(holder: ts.Node): { name: string; optional: boolean }[] {
  if (!ts.isInterfaceDeclaration(holder) && !ts.isTypeLiteralNode(holder)) return [];
  return holder.members.flatMap(({ name, questionToken }) =>
    name && (ts.isIdentifier(name) || ts.isStringLiteral(name))
      ? [{ name: name.text, optional: questionToken !== undefined }]
      : [],
  );
}

function nameOf(holder: ts.Node): string {
  if (ts.isInterfaceDeclaration(holder) || ts.isTypeAliasDeclaration(holder)) return holder.name.text;
  return ts.isTypeLiteralNode(holder) || ts.isIntersectionTypeNode(holder) ? nameOf(holder.parent) : "";
}

/** What is known around an optional argument at the top of a call, where SDKs put their per-call overrides. */
export interface Surroundings {
  description: string;
  /** The names declared beside it, in the same interface. */
  siblings: string[];
  /** The client's constructor takes an option of the same name. */
  inConstructor: boolean;
  /** Most of the SDK's operations take it, which is not true of any one resource's data. */
  everywhere: boolean;
  /** The operation is named like a read, so it has no resource to describe. */
  reading: boolean;
}

/** Whether an object within a read's arguments can hold settings of the request, which the guards then look for by name. */
export function nestsSettings(name: string, type: ts.Type, checker: ts.TypeChecker, depth = 0): boolean {
  if (SETTINGS_KEY.test(nameKey(name))) return true;
  const properties =
    depth < 2
      ? branches(type, checker)
          .filter(isObjectLike)
          .slice(0, 3)
          .flatMap((one) => (platformName(one) ? [] : one.getProperties()))
      : [];
  return properties.some(
    (property) =>
      isOptional(property) &&
      (ROUTING.has(nameKey(property.name)) ||
        nestsSettings(property.name, checker.getTypeOfSymbol(property), checker, depth + 1)),
  );
}

/** Declared among a request's settings, yet part of what is asked: a read's format, and a write's idempotency key. */
export function isCarriedData(name: string, reading: boolean): boolean {
  return nameKey(name) === (reading ? "mediatype" : "idempotencykey");
}

export function isPacing(name: string): boolean {
  return PACING.test(name);
}

export function addsSideEffect(name: string): boolean {
  return SIDE_EFFECT.test(words(name).join(" "));
}

export function mightOverride(name: string): boolean {
  return ROUTING.has(nameKey(name)) || CREDENTIAL.has(nameKey(name)) || ADDRESS.has(nameKey(name));
}

/** A bare `key` is nearly always data, unless it is documented as an API key and declared beside other credentials. */
export function isOwnApiKey(name: string, description: string, siblings: string[]): boolean {
  return (
    name === "key" && /^(?:\w+ )?API key\b/i.test(description) && siblings.some((one) => CREDENTIAL.has(nameKey(one)))
  );
}

export function isOverride(
  name: string,
  { description, siblings, inConstructor, everywhere, reading }: Surroundings,
): boolean {
  if (!mightOverride(name)) return false;
  if (ROUTING.has(nameKey(name)) || everywhere || /\boverrid\w+|\bfor this (?:request|call)\b/i.test(description))
    return true;
  const others = siblings.map(nameKey).filter((other) => other !== nameKey(name));
  const besideRouting = others.some((other) => ROUTING.has(other));
  // Declared with nothing but the client's own credential and request settings, and no address of a resource.
  const amongSettings =
    others.length > 0 && others.every((other) => other === "headers" || CREDENTIAL.has(other) || TUNING.has(other));
  if (CREDENTIAL.has(nameKey(name))) {
    if (/\bpag(?:e|ing|ination)\b|\bcontinu|\bcursor\b/i.test(description)) return false;
    return (
      besideRouting ||
      ((siblings.length === 1 || amongSettings) && inConstructor) ||
      (reading && (inConstructor || nameKey(name) !== "token" || others.some((other) => ADDRESS.has(other))))
    );
  }
  if (
    besideRouting ||
    (nameKey(name) === "headers" &&
      (siblings.length === 0 || (amongSettings && others.some((other) => CREDENTIAL.has(other)))))
  )
    return true;
  return (
    reading &&
    nameKey(name) !== "port" &&
    nameKey(name) !== "protocol" &&
    (nameKey(name) === "headers" || description === "" || /\b(?:HTTP|request)\b/.test(description)) &&
    !/\bfilter/i.test(description)
  );
}

export function siblingsOf(property: ts.Symbol): string[] {
  const holder = property.declarations?.[0]?.parent;
  return holder ? membersOf(holder).map(({ name }) => name) : [];
}
