import { basename } from "node:path";
import type { ts } from "ts-morph";
import { words } from "../../../../text/words.js";
import type { Loaded } from "../loading/load.js";
import { basesOf, branches, isFunction, kindOf } from "../types/inspect.js";
import { parameterLists } from "../types/parameters.js";
import type { Candidate } from "./candidates.js";
import type { Members } from "./members.js";

export interface Ranked {
  candidate: Candidate;
  /** How much its name and constructor suggest that it is the way in. */
  merit: number;
  /** How many methods can be reached from it. */
  size: number;
}

const CLIENT_WORD = /^(?:client|sdk|api|service|connection)$/;
export const NOT_A_CLIENT =
  /(?:Command|Error|Exception|Request|Response|Credentials?|Policy|Middleware|Builder|Cursor|Poller|Page|Promise|Logger|Library|Config|Configuration|Authentication)$/;
const SETTINGS_TYPE = /cred|config|auth|token|option|setting/i;
const MAX_TYPES = 400;

/** The candidates that are a way into the API, with the parts, bases and duplicates of others taken out. */
export function rankClients(loaded: Loaded, members: Members, candidates: Candidate[]): Ranked[] {
  const plausible = candidates.filter(
    (one) => (one.obvious || one.name === basename(loaded.location.name)) && (one.main || !NOT_A_CLIENT.test(one.name)),
  );
  const services = plausible.filter(({ instance }) => members.isService(instance));
  const functions = members.api(loaded.exports).filter(({ signatures }) => signatures.length > 0).length;
  const merits = new Map(plausible.map((one) => [one, meritOf(one, loaded, members)]));
  const merit = (one: Candidate): number => merits.get(one) ?? 0;
  // With nothing asynchronous to go by, a class is a model (a version, a range) unless there is little else.
  const isEntry = (one: Candidate): boolean =>
    CLIENT_WORD.test(words(one.name).at(-1) ?? "") ||
    (one.kind === "class" ? functions === 0 || (merit(one) >= 3 && functions < 10) : !one.main && functions < 3);
  const pool = services.length > 0 ? services : plausible.filter(isEntry);

  const byInstance = new Map<unknown, Candidate[]>();
  for (const one of pool) byInstance.set(kindOf(one.instance), [...(byInstance.get(kindOf(one.instance)) ?? []), one]);
  const ranked = [...byInstance.values()].flatMap((ways) => {
    const [candidate] = ways.toSorted((a, b) => preference(b, loaded.checker) - preference(a, loaded.checker));
    return candidate
      ? [{ candidate, merit: Math.max(...ways.map(merit)), ...survey(candidate.instance, members) }]
      : [];
  });
  const yieldsTo = (one: (typeof ranked)[number], other: (typeof ranked)[number]): boolean => {
    const [mine, theirs] = [kindOf(one.candidate.instance), kindOf(other.candidate.instance)];
    if (basesOf(other.candidate.instance).includes(mine)) return one.merit <= other.merit + 1 && other.size > one.size;
    if (basesOf(one.candidate.instance).includes(theirs)) return other.merit > one.merit + 1;
    return other.reaches.has(mine) && (one.reaches.has(theirs) ? other.merit > one.merit : other.merit + 2 > one.merit);
  };
  return ranked
    .filter((one) => !ranked.some((other) => other !== one && yieldsTo(one, other)))
    .filter((one) => one.merit > 0 || functions < one.size * 3);
}

/** Among ways to make one client: a `create…` function is usually the documented one, a static factory the exception. */
function preference({ kind, name, exportPath, signatures }: Candidate, checker: ts.TypeChecker): number {
  // A factory that is told which client to make is a switch over the classes.
  const [first] = signatures[0]?.parameters ?? [];
  if (kind === "factory" && first && checker.getTypeOfSymbol(first).isLiteral()) return -100;
  const way = kind === "class" ? 2 : /^(?:create|connect$)/.test(name) ? 3 : name.includes(".") ? 0 : 1;
  return way * 10 - exportPath.length - (exportPath.includes("default") ? 0.5 : 0);
}

function meritOf(candidate: Candidate, { location, checker }: Loaded, members: Members): number {
  const parts = words(candidate.name.split(".").at(candidate.kind === "class" ? -1 : 0) ?? "").filter(
    (word) => word !== "create",
  );
  const suffixed = CLIENT_WORD.test(parts.at(-1) ?? "");
  const stem = parts.filter((word) => !CLIENT_WORD.test(word)).join("");
  const packageName = words(location.kind === "local" ? basename(location.name) : location.name).join("");
  const namesake = stem === "" ? parts.includes("client") : stem.length > 1 && packageName.includes(stem);
  const isPart = ({ type, optional }: { type: ts.Type; optional: boolean }): boolean =>
    !optional &&
    branches(type, checker).every(
      (option) =>
        isFunction(option) ||
        (members.holder(option) !== undefined &&
          members.isService(option) &&
          !SETTINGS_TYPE.test(checker.typeToString(option))),
    );
  const needsAnother = candidate.signatures.every((signature) =>
    parameterLists(signature, checker).every((list) => list.some(isPart)),
  );
  return (
    (candidate.main ? 4 : 0) +
    (namesake ? 3 : 0) +
    (suffixed ? 1 : 0) +
    (suffixed && candidate.name.startsWith("create") ? 2 : 0) +
    (parts.includes("service") && namesake ? 1 : 0) -
    (needsAnother ? 4 : 0)
  );
}

export function survey(instance: ts.Type, members: Members): { size: number; reaches: Set<unknown> } {
  const types = new Set([instance]);
  const reaches = new Set<unknown>();
  let size = 0;
  for (const type of types) {
    size += members.api(type).filter(({ signatures }) => signatures.length > 0).length;
    if (types.size > MAX_TYPES) continue;
    for (const child of members.children(type)) {
      if (reaches.has(kindOf(child)) || !members.isService(child)) continue;
      reaches.add(kindOf(child));
      if (kindOf(child) !== kindOf(instance)) types.add(child);
    }
  }
  return { size, reaches };
}
