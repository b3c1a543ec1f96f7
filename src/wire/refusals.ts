// The words of each refusal: what was stopped, and the config line that would permit it.
import { CallError } from "../contract/call-error.js";
import type { GuardedCall } from "./guarded-call.js";
import { type Outgoing, requestLine } from "./request.js";
import type { Row } from "./verdicts.js";

export interface Stopped {
  sdk: string;
  request: Outgoing;
  /** Absent where the request belongs to no call. */
  call?: GuardedCall;
}

export function notARead(stopped: Stopped, { is, verdict }: Row): CallError {
  const { sdk, call } = stopped;
  const why = `${call ? "in a read" : "outside any call"}, and that is ${is}`;
  if (verdict === "inferred") return refusal(stopped, why, "set allow_inferred_reads: true");
  const id = JSON.stringify(call?.id ?? `${sdk}.OPERATION`);
  const asWrite = `add effects: {${id}: write} and allow_mutating: [${id}]`;
  const mayVouch = call !== undefined && !call.declared && call.routedBy === undefined;
  return refusal(stopped, why, mayVouch ? `${asWrite}, or, if it changes nothing, effects: {${id}: read}` : asWrite);
}

export function hostNotListed(stopped: Stopped): CallError {
  const { host } = stopped.request.origin;
  return refusal(stopped, `to ${host}, which is not among allowed_hosts`, `add "${host}" to allowed_hosts`);
}

export function hostFromArgument(stopped: Stopped): CallError {
  const { host } = stopped.request.origin;
  const remedy = `add allowed_hosts: ["${host}"], with the service's own hosts beside it`;
  return refusal(stopped, `to ${host}, a host that an argument supplied`, remedy);
}

export function otherRoute(stopped: Stopped, argument: string): CallError {
  const why = `where its route is ${stopped.call?.http?.route}: a "/" in ${argument} leads to another`;
  return denied(stopped, why, "The request was not sent. Give the plain id.");
}

export function afterTheEnd(stopped: Stopped): CallError {
  return denied(stopped, "after its call had been stopped", "The request was not sent.");
}

function refusal(stopped: Stopped, why: string, remedy: string): CallError {
  return denied(stopped, why, `The request was not sent. To permit it, in the config of ${stopped.sdk}, ${remedy}.`);
}

function denied({ sdk, request, call }: Stopped, why: string, hint: string): CallError {
  const message = `${call?.id ?? sdk} tried to send ${requestLine(request)} ${why}.`;
  return new CallError({ code: "denied", origin: "policy", message, hint });
}
