import {
  isBareQuery,
  isSteered,
  namedAsAnything,
  opensAddress,
  probesHost,
  runsStatement,
  takesAddress,
  tunnels,
} from "./effect-rules/anything.js";
import { computesOnClient, onlyComputes } from "./effect-rules/computing.js";
import { write, type Evidence, type Rule, type Verdict } from "./effect-rules/evidence.js";
import { documentedAsWrite, documentsSideEffect, namedAsRead, namedAsWrite } from "./effect-rules/names.js";
import {
  callsOnlyReads,
  sendsPost,
  sendsRead,
  sendsWrite,
  spellsReadRoute,
  touchesFiles,
  writesOnTheWay,
} from "./effect-rules/requests.js";
import { verbFirst } from "./effect-words.js";

/** Strongest evidence first. Every rule that finds a write comes before any weaker one that could find a read. */
const RULES: Rule[] = [
  tunnels,
  takesAddress,
  runsStatement,
  isBareQuery,
  namedAsAnything,
  sendsWrite,
  isSteered,
  opensAddress,
  probesHost,
  touchesFiles,
  onlyComputes,
  spellsReadRoute,
  namedAsWrite,
  writesOnTheWay,
  documentsSideEffect,
  sendsRead,
  documentedAsWrite,
  sendsPost,
  namedAsRead,
  callsOnlyReads,
  computesOnClient,
];

export function classify(evidence: Evidence): Verdict {
  const name = evidence.path.at(-1) ?? "";
  const parts = verbFirst(name);
  const subject = { ...evidence, name, parts, verb: parts[0] ?? "" };
  for (const rule of RULES) {
    const verdict = rule(subject);
    if (verdict) return verdict;
  }
  return write("nothing shows that it only reads");
}
