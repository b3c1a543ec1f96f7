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
import { write, type Evidence, type Rule, type Subject, type Verdict } from "./effect-rules/evidence.js";
import {
  documentedAsWrite,
  documentsSideEffect,
  namedAsRead,
  namedAsWrite,
  signalsPresence,
} from "./effect-rules/names.js";
import { getsAnyRoute, readsOnWire } from "./effect-rules/on-wire.js";
import { byRedisFlags } from "./effect-rules/redis-flags.js";
import {
  callsOnlyReads,
  sendsPost,
  sendsRead,
  sendsWrite,
  spellsReadRoute,
  touchesFiles,
  writesOnTheWay,
} from "./effect-rules/requests.js";
import { takesOrMakes } from "./effect-rules/unseen-writes.js";
import { isWriteVerb, verbFirst } from "./effect-words.js";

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
  takesOrMakes,
  sendsRead,
  documentedAsWrite,
  signalsPresence,
  sendsPost,
  namedAsRead,
  callsOnlyReads,
  readsOnWire,
  computesOnClient,
];

/** A name that puts its noun first: `tokenRevoke`, `transitDeleteKey`. In `createDeleteRequest` the first verb decides. */
function removes([first = "", ...rest]: string[]): boolean {
  return (
    (first === "post" || !isWriteVerb(first)) &&
    rest.some((word) => /^(?:delete|destroy|revoke|purge|remove)$/.test(word))
  );
}

export function classify(evidence: Evidence): Verdict {
  const name = evidence.path.at(-1) ?? "";
  const parts = verbFirst(name);
  const verdict = firstVerdict({ ...evidence, name, parts, verb: parts[0] ?? "" });
  const named: Verdict = verdict.effect === "write" && removes(parts) ? { ...verdict, effect: "destructive" } : verdict;
  return evidence.besideRedis ? byRedisFlags(name, named) : named;
}

function firstVerdict(subject: Subject): Verdict {
  let routed: Pick<Verdict, "routedBy"> | undefined;
  for (const rule of RULES) {
    const verdict = rule(subject);
    // A free choice of route does not make a GET a write. The later rules may still find one.
    if (verdict?.routedBy !== undefined && getsAnyRoute(subject)) routed ??= { routedBy: verdict.routedBy };
    else if (verdict) return { ...verdict, ...routed };
  }
  return { ...write("nothing shows that it only reads"), ...routed };
}
