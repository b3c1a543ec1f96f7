import { CallError } from "../../contract/call-error.js";
import { leavesOf } from "../../safety/guards/leaves.js";
import type { GuardedCall } from "../../wire/guarded-call.js";
import { declaresKey } from "../arguments/declared-keys.js";
import type { PreparedCall } from "../prepare.js";
import type { RunningCall } from "../running-call.js";

/** A call as the wire is to know it. */
export function guardedCall({ sdk, operation, verdict, plan }: PreparedCall): GuardedCall {
  const { path, http, posts, routedBy } = operation;
  const { id, effect, declared } = verdict;
  const leaves = leavesOf(plan.arguments);
  const declares = (key: string): boolean => declaresKey(operation, sdk.catalog.sharedType, key);
  return {
    id,
    leaves,
    declares,
    effect,
    // The database holds these, also where it is reached by a POST.
    declared: (declared || !!operation.database) && effect === "read",
    args: plan.arguments,
    path,
    http,
    posts,
    routedBy,
  };
}

/** Under `allow_inferred_reads: false`, a read was let through because the wire would hold it. One that sent nothing was not held. */
export function requireSeen({ sdk, operation, verdict, ticket }: RunningCall): void {
  const relied = !sdk.settings.allowInferredReads && sdk.catalog.facts.heldBy === "wire" && !operation.database;
  if (!relied || verdict.effect !== "read" || verdict.declared || operation.sync || ticket.seen) return;
  throw new CallError({
    code: "denied",
    origin: "policy",
    message: `${verdict.id} ran without an HTTP request, so nothing but inference shows that it only reads.`,
    hint: `Its answer is withheld. To permit it, in the config of ${sdk.settings.name}, add effects: {"${verdict.id}": read}.`,
  });
}
