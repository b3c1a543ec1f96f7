// What the taps on programs and files share.
import { syncBuiltinESMExports } from "node:module";
import { CallError } from "../../contract/call-error.js";
import type { Refusal } from "../../safety/guards/refusal.js";
import type { GuardedCall } from "../guarded-call.js";
import { currentScope } from "../scope.js";
import { wrap } from "./intercept.js";

export interface Watch {
  owner: object;
  name: string;
  check(parameters: unknown[], call: GuardedCall): Refusal | undefined;
  /** How the function reports a failure, where it does not throw. */
  fail?(error: Error, parameters: unknown[]): unknown;
}

/** Puts each check before its function, for the length of a read. Returns what removes them. */
export function watchReads(watches: Watch[]): () => void {
  const removals = watches.map(install);
  syncBuiltinESMExports();
  return () => {
    for (const remove of removals) remove();
    syncBuiltinESMExports();
  };
}

function install(watch: Watch): () => void {
  return wrap(watch.owner, watch.name, (parameters, original) => {
    const ticket = currentScope()?.ticket;
    // What an HTTP operation starts or stores is for its credential, and its arguments go to the service.
    const held = ticket?.call.effect === "read" && ticket.call.http === undefined;
    const refusal = held ? watch.check(parameters, ticket.call) : undefined;
    if (!ticket || !refusal) return original(...parameters);
    const error = denied(ticket.call, refusal);
    ticket.fail(error);
    if (watch.fail) return watch.fail(error, parameters);
    throw error;
  });
}

function denied({ id }: GuardedCall, { path, reason }: Refusal): CallError {
  const quoted = JSON.stringify(id);
  return new CallError({
    code: "denied",
    origin: "policy",
    message: `${id} is a read, so ${path.join(".").slice(0, 200)} is refused: ${reason}.`,
    hint: `It was stopped before that. Leave the argument out, or permit it in the config with effects: {${quoted}: write} and allow_mutating: [${quoted}].`,
  });
}
