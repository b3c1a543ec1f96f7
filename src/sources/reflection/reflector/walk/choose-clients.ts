import { ts } from "ts-morph";
import { nearest } from "../../../../text/did-you-mean.js";
import { words } from "../../../../text/words.js";
import type { Loaded } from "../loading/load.js";
import { findCandidates, type Candidate } from "./candidates.js";
import { dependantsOf } from "./dependants.js";
import { Members } from "./members.js";
import { plainClient } from "./plain-client.js";
import { rankClients, type Ranked } from "./rank-clients.js";

export interface Choice {
  chosen: Candidate[];
  /** Classes that take a chosen client and hold the API itself. Each is served under its own name. */
  dependants?: Candidate[];
  candidates: Candidate[];
  /** The config named the clients, so the package's other exports are not wanted. */
  explicit: boolean;
  notices: string[];
  members: Members;
}

/** Scores closer than this do not tell two clients apart. */
const CLEAR_LEAD = 1.5;
/** More classes of one pattern than this are plainly one API in parts, not alternatives. */
const PLAINLY_A_FAMILY = 5;

export function chooseClients(loaded: Loaded, wanted: string[] | undefined): Choice {
  const members = new Members(loaded);
  const candidates = findCandidates(loaded, members, wanted !== undefined);
  const base = { candidates, members, explicit: wanted !== undefined };
  if (wanted) return { ...base, chosen: wanted.map((name) => named(name, candidates, loaded)), notices: [] };

  const [best, ...others] = families(rankClients(loaded, members, candidates), loaded.checker);
  if (!best) {
    const plain = plainClient(loaded, members, candidates);
    return { ...base, chosen: plain ? [plain] : [], notices: [] };
  }
  const rivals = others.filter((family) => best.score - family.score < CLEAR_LEAD);
  const distinct = rivals.filter((family) => !isVariant(family.clients, best.clients, members));
  const chosen = [best, ...distinct].flatMap((family) => family.clients);
  const dependants = dependantsOf(chosen, candidates, members, loaded.checker);
  if (dependants.length > 0) return { ...base, chosen, dependants, notices: [] };
  const unclear = [best, ...rivals].flatMap((family) => family.clients).map(({ name }) => name);
  if (unclear.length === 1 || (rivals.length === 0 && unclear.length > PLAINLY_A_FAMILY))
    return { ...base, chosen, notices: [] };
  const served = chosen.length === unclear.length ? "All are" : `${chosen.map(({ name }) => name).join(", ")} is`;
  const notice = `${loaded.location.name} has several possible clients: ${unclear.join(", ")}. ${served} served. To choose, write \`client: ${unclear.at(-1)}\` in this SDK's entry.`;
  return { ...base, chosen, notices: [notice] };
}

function named(name: string, candidates: Candidate[], { location }: Loaded): Candidate {
  const match =
    candidates.find((one) => one.name === name) ?? candidates.find((one) => one.exportPath.join(".") === name);
  if (match) return match;
  const names = [...new Set(candidates.map((candidate) => candidate.name))];
  if (names.length === 0) throw new Error(`${location.name} exports no client, so remove \`client: ${name}\`.`);
  const listed = [...new Set([...nearest(name, names), ...names])].slice(0, 12);
  throw new Error(
    `${location.name} exports no client named ${name}. Candidates: ${listed.join(", ")}. Write, for example, \`client: ${listed[0]}\`.`,
  );
}

interface Family {
  clients: Candidate[];
  score: number;
}

/** Generated SDKs split one API into classes with a common suffix and constructor. They stand or fall together. */
function families(ranked: Ranked[], checker: ts.TypeChecker): Family[] {
  const groups = new Map<string, Ranked[]>();
  for (const one of ranked) {
    const { name, kind, signatures, main } = one.candidate;
    const first = signatures[0]?.parameters[0];
    const takes = first ? checker.typeToString(checker.getNonNullableType(checker.getTypeOfSymbol(first))) : "";
    const key = kind === "class" && !main && words(name).length > 1 ? `${words(name).at(-1)}(${takes})` : name;
    groups.set(key, [...(groups.get(key) ?? []), one]);
  }
  return [...groups.values()]
    .map((group) => ({
      clients: group.map(({ candidate }) => candidate),
      score: Math.max(...group.map(({ merit }) => merit)) + Math.log2(group.reduce((sum, { size }) => sum + size, 1)),
    }))
    .sort((a, b) => b.score - a.score);
}

/** A pool, a cluster or a cloud's own edition offers the same methods as the plain client. */
function isVariant(clients: Candidate[], of: Candidate[], members: Members): boolean {
  const namesOf = (group: Candidate[]): string[] =>
    group.flatMap(({ instance }) => members.api(instance).map(({ name }) => name));
  const known = new Set(namesOf(of));
  const names = namesOf(clients);
  return names.filter((name) => known.has(name)).length > Math.min(names.length, known.size) * 0.75;
}
