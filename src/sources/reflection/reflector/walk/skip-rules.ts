import { ts } from "ts-morph";
import type { Skipped } from "../../../../catalog/reflected.js";
import { startsWithReadVerb, startsWithWriteVerb } from "../../../../safety/effect-words.js";
import { isRemovedAtRuntime } from "../implementation/removed-methods.js";
import { methodDocs } from "../types/docs.js";
import { branches, hasMember, isFunction, isThenable, isUntyped, symbolMember } from "../types/inspect.js";
import { callbackOf, isResultCallback, parameterLists } from "../types/parameters.js";
import {
  CONFIGURATION,
  LIFECYCLE,
  MACHINERY,
  MACHINERY_GETTER,
  MAYBE_MACHINERY,
  HOOK_PROPERTY,
  RECONFIGURES,
  STATEFUL,
  REQUEST_BUILDER,
  SETTING_ACCESSOR,
} from "./internals.js";
import type { Member, Members } from "./members.js";
import type { Found, Place } from "./place.js";

interface Subject {
  member: Member;
  /** The member belongs to the client itself, not to one of its resources. */
  onClient: boolean;
  place: Place;
  members: Members;
  checker: ts.TypeChecker;
}

const isVerb = (name: string): boolean => startsWithReadVerb(name) || startsWithWriteVerb(name);

/** A resource holds its methods and little else; a configuration holds dozens of values. */
const MAX_RESOURCE_FIELDS = 6;
const MANY_METHODS = 10;
const SENDERS = ["request", "get", "post", "send", "fetch", "call"];

function leadsToVerbs(type: ts.Type, members: Members, depth: number): boolean {
  const isCall = ({ name, signatures }: Member): boolean =>
    isVerb(name) && signatures.some((one) => members.answersLater(one));
  return (
    members.api(type).some(isCall) ||
    (depth > 1 && members.children(type).some((child) => leadsToVerbs(child, members, depth - 1)))
  );
}

/** Tried in order; the first that holds gives the reason. */
const RULES: Record<string, (subject: Subject) => boolean> = {
  "the client's own machinery": ({ member, members, place }) => {
    const { name, type, signatures } = member;
    if (MACHINERY_GETTER.test(name) && signatures.length > 0) return true;
    const held = members.api(type);
    if (signatures.length > 0 && held.length === 0) return false;
    if (place.client === undefined && !members.isService(place.type)) return false;
    const holds = (method: string): boolean => held.some((one) => one.name === method);
    if (MAYBE_MACHINERY.has(name) && ["get", "post", "put"].every(holds)) return true;
    if (name === "http" && place.parent && !SENDERS.some(holds) && members.isService(type)) return false;
    // Deep in an API, `client` or `pipeline` can name a real resource. One that can be listed or created is taken as such.
    if (MACHINERY.has(name))
      return !held.some((one) => /^(?:list|create|retrieve|fetch)$/.test(one.name)) || holds("request");
    if (!MAYBE_MACHINERY.has(name) && !/[a-z](?:Config|Options)$/.test(name)) return false;
    const settings =
      members.dataFields(type) -
      held.filter((one) => one.signatures.length === 0 && members.isService(one.type)).length;
    return settings > MAX_RESOURCE_FIELDS || !leadsToVerbs(type, members, 3);
  },
  "connects or closes the client": ({ member, onClient, place, members, checker }) =>
    (LIFECYCLE.has(member.name) || LIFECYCLE.has(member.name.toLowerCase())) &&
    member.signatures.some((signature) => needsNoData(signature, checker)) &&
    (onClient ||
      (place.client !== undefined && !member.signatures.some((signature) => members.answersLater(signature)))) &&
    !/\bshuts? down the (?:\w+ )?server\b/i.test(methodDocs(member.symbol, member.signatures, checker).summary),
  "subscribes a listener": ({ member: { name, signatures }, checker }) =>
    /^(?:on|subscribe|listen|watch|observe|each|forEach)(?![a-z])/.test(name) &&
    signatures.length > 0 &&
    signatures.every((one) =>
      parameterLists(one, checker).every((list) => list.some((parameter) => isResultCallback(parameter, checker))),
    ),
  "removed by the constructor": ({ member, place }) =>
    member.signatures.length > 0 && isRemovedAtRuntime(member.symbol, place.type),
  "the same client with other settings": ({ member, place, members }) => {
    if (place.client === undefined || place.parent || members.api(place.type).length < MANY_METHODS) return false;
    const returned = member.signatures[0]?.getReturnType();
    const made = returned && returned !== place.type ? members.holder(returned) : undefined;
    if (!made) return false;
    const names = new Set(members.api(place.type).map(({ name }) => name));
    return members.api(made).filter(({ name }) => names.has(name)).length > names.size * 0.75;
  },
  "configures the client": ({ member, onClient, place, members }) =>
    member.signatures.length > 0 &&
    ((!place.parent && members.isService(place.type) && (CONFIGURATION.has(member.name) || member.name === "AUTH")) ||
      (onClient && (REQUEST_BUILDER.test(member.name) || RECONFIGURES.test(member.name))) ||
      (SETTING_ACCESSOR.test(member.name) &&
        (onClient || member.name.startsWith("set")) &&
        member.signatures.every((one) => members.answersNow(one)) &&
        members.isService(place.type))),
  "a hook for the client's own use": ({ member: { name, symbol, signatures }, place }) =>
    place.client !== undefined &&
    signatures.length > 0 &&
    !(symbol.flags & ts.SymbolFlags.Method) &&
    HOOK_PROPERTY.test(name) &&
    !isVerb(name),
  "sends a raw request for the resource's own use": ({ member, place, checker }) =>
    place.parent !== undefined &&
    /^request(?:Stream)?$|^make\w*Request$/.test(member.name) &&
    member.signatures.some((one) => takesRawRequest(one, checker)),
  "inherited request machinery": ({ member: { symbol, signatures }, place, members, checker }) => {
    const base = symbol.declarations?.[0]?.parent;
    if (!place.parent || signatures.length === 0 || place.type.getSymbol()?.declarations?.some((own) => own === base))
      return false;
    const request = members.of(place.type).find(({ name }) => name === "request");
    if (request?.symbol.declarations?.[0]?.parent !== base) return false;
    const untyped = signatures
      .flatMap((one) => parameterLists(one, checker).flat())
      .filter(({ type }) => !branches(type, checker).some(isFunction))
      .map(({ type }) => isUntyped(type));
    return untyped.length > 0 && untyped.every(Boolean);
  },
  "a value held by the client": ({ member, place, members }) =>
    member.signatures.length === 0 &&
    place.client !== undefined &&
    !members.isService(member.type) &&
    members.isService(place.type) &&
    (place.parent !== undefined || members.dataFields(member.type) > 0),
  "opens a session or batch, which would be lost after one call": ({ member, place, members }) =>
    place.client !== undefined &&
    STATEFUL.test(member.name) &&
    member.signatures.some(
      (one) =>
        !members.answersLater(one) &&
        members.holder(one.getReturnType()) !== undefined &&
        members.isService(one.getReturnType()),
    ),
  "queues a step in a builder": ({ member, place }) =>
    place.hops.some((hop) => "call" in hop) &&
    member.signatures.length > 0 &&
    member.signatures.every((one) => one.getReturnType() === place.type),
  "returns a live object": ({ member, place, members }) =>
    place.client !== undefined &&
    /^(?:run|exec|execute|send)[A-Z]/.test(member.name) &&
    member.signatures.some((one) => !members.answersLater(one) && members.isService(one.getReturnType())),
  "returns a function": ({ member, members, checker }) =>
    member.signatures.length > 0 &&
    member.signatures.every((signature) => {
      const returned = branches(signature.getReturnType(), checker);
      return (
        returned.length > 0 &&
        returned.every(
          (type) => (isFunction(type) || type.getConstructSignatures().length > 0) && !members.isService(type),
        )
      );
    }),
};

export function memberSkipReason(
  place: Place,
  member: Member,
  members: Members,
  checker: ts.TypeChecker,
): string | undefined {
  const subject = { member, place, onClient: place.client !== undefined && !place.parent, members, checker };
  return member.internal ?? Object.entries(RULES).find(([, holds]) => holds(subject))?.[0];
}

function takesRawRequest(signature: ts.Signature, checker: ts.TypeChecker): boolean {
  const [first] = parameterLists(signature, checker).flat();
  return (
    first !== undefined &&
    branches(first.type, checker).some((type) => hasMember(type, "method") && hasMember(type, "headers"))
  );
}

function needsNoData(signature: ts.Signature, checker: ts.TypeChecker): boolean {
  return parameterLists(signature, checker).some((list) =>
    list.every((one) => one.optional || one === callbackOf(list, checker)),
  );
}

/** From this many methods that answer later, a client is plainly remote, and the few that answer at once are not its API. */
const PLAINLY_REMOTE = 20;

/** Drops a remote client's synchronous methods, unless a resource declares them itself and they give an answer. */
export function withoutLocalMethods(found: Found[], skipped: Skipped[], checker: ts.TypeChecker): Found[] {
  const onClients = found.filter(({ place }) => place.client !== undefined);
  const later = onClients.filter(({ sync }) => !sync).length;
  if (later < PLAINLY_REMOTE || later < onClients.length / 2) return found;
  return found.filter((one) => {
    const helper = one.place.client === undefined;
    if (!one.sync || !(helper || isLocal(one, checker))) return true;
    const reason = helper ? "a synchronous helper beside the client" : "synchronous, so local to the client";
    skipped.push({ path: [...one.place.path, one.name].join("."), reason });
    return false;
  });
}

function isLocal({ place, symbol, signatures }: Found, checker: ts.TypeChecker): boolean {
  const returned = signatures.flatMap((signature) => branches(signature.getReturnType(), checker));
  if (returned.some((type) => isThenable(type) || (symbolMember(type, "iterator") && type.getProperty("next"))))
    return false;
  // Nothing is known of a result of type `any`, except that a method named like an accessor is one.
  if (returned.some(isUntyped) && !/^(?:get|set)[A-Z]/.test(symbol?.name ?? "")) return false;
  const declaredHere = symbol?.declarations?.some((declaration) =>
    place.type.getSymbol()?.declarations?.some((holder) => holder === declaration.parent),
  );
  const makesSomething = /^(?:generate|sign|compute|calculate|format|parse)(?![a-z])/.test(symbol?.name ?? "");
  return (
    (!place.parent && !makesSomething) ||
    returned.length === 0 ||
    !declaredHere ||
    !(symbol && symbol.flags & ts.SymbolFlags.Method)
  );
}
