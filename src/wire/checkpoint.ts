// The stages that each request of an SDK goes through: whose it is, where it is bound, and whether it may go.
import { setImmediate as nextTurn } from "node:timers/promises";
import { CallError } from "../contract/call-error.js";
import { holdsOwnArguments, isOwed, isPlain, otherGuards, ownerOf, shareBatch } from "./attribution.js";
import { carriesCredential, isKnownTo, isListed, supplies } from "./destinations.js";
import { holdsArgument } from "./likeness.js";
import type { Passage } from "./passage.js";
import { choosesWrite } from "./reading/action.js";
import * as refusals from "./refusals.js";
import { rehearsalOf } from "./rehearsal.js";
import { repeated, suspects } from "./repeats.js";
import { type Outgoing, SAFE_METHODS } from "./request.js";
import { slashInId } from "./routes.js";
import { type Scope, guards, outsideWire } from "./scope.js";
import type { Ticket } from "./ticket.js";
import { OTHER_POST, OWN_TOKEN, mayWrite, rowFor } from "./verdicts.js";

/** An error if the request may not go. A promise where it must be held until that is known. */
export type Clearance = Error | undefined | Promise<Error | undefined>;

export function clear(scope: Scope, passage: Passage): Clearance {
  const { guard, ticket: context, phase } = scope;
  const { request, capture } = passage;
  const rehearsal = rehearsalOf(scope);
  if (rehearsal) return rehearsal.stop(request, capture);
  if (guard.unasked) return guard.unasked.then((closed) => closed ?? clear(scope, passage));
  if (phase?.lasts && phase.kind === "signing in") return undefined;
  if (!guard.judged) return void (context && passage.chargeTo(context));

  const elsewhere = refusedDestination(scope, request);
  if (elsewhere) return elsewhere;

  const { lane } = guard;
  if (otherGuards(guard, context).length > 0) return held({ ...scope, phase: phase && { ...phase } }, passage);
  if (context && isPlain(context, lane)) {
    const isKnown =
      context.call.effect === "read"
        ? request.method !== "POST"
        : suspects(context, request).length === 0 && !OWN_TOKEN.fits(request, context.call);
    if (isKnown || !capture) return decide(scope, passage, context);
  }
  if (!capture && !context?.isStopped && !lane.closed.some(({ isStopped, isWriter }) => isStopped && isWriter)) {
    // A safe method goes whoever's it is, unless its route is wrong, so it need not wait for its owner to be found.
    const isHarmless = rowFor(request, undefined).verdict === "goes";
    if (isHarmless && ![...lane.open].some(({ call }) => slashInId(call, request) ?? choosesWrite(request, call))) {
      if (context?.isOpen && !lane.queues && holdsOwnArguments(context, request))
        return decide(scope, passage, context);
      passage.ownerLater(nextTurn().then(() => ownerOf(request, context, lane)));
      return undefined;
    }
  }
  return held({ ...scope, phase: phase && { ...phase } }, passage);
}

async function held(scope: Scope, passage: Passage): Promise<Error | undefined> {
  const { guard, ticket: context } = scope;
  const { request, capture } = passage;
  const isShared = otherGuards(guard, context).length > 0;
  await capture?.complete();
  request.body = capture?.body;
  if (!isPlain(context, guard.lane)) {
    // A call whose last job woke the queue has ended by the next turn.
    await nextTurn();
    if (context && capture && rowFor(request, context.call).verdict === "refused")
      await guard.lane.accountedFor(context);
  }
  const owner = ownerOf(request, context, guard.lane);
  const owners = { ...scope, guard: (owner && guards.get(owner)) ?? guard };
  return (isShared ? ruledOut(owners, request, owner) : undefined) ?? decide(owners, passage, owner);
}

function decide(scope: Scope, passage: Passage, owner: Ticket | undefined): Error | undefined {
  const { guard, phase } = scope;
  const { request } = passage;
  const live = owner && (owner.isOpen || (isOwed(owner) && performance.now() - owner.closedAt < guard.lateMs));
  const call = live ? owner.call : undefined;
  const stopped = { sdk: guard.name, request, call };

  // A write that only looks like a sign-in holds its call's arguments.
  const signsIn = (): boolean =>
    OWN_TOKEN.fits(request, owner?.call) && !(owner?.isWriter && holdsArgument(owner.call, request));
  if (owner?.isStopped && owner.isWriter) {
    // Other calls may be waiting for the same token.
    if (signsIn()) return undefined;
    owner.seen = true;
    return refusals.afterTheEnd({ ...stopped, call: owner.call });
  }
  const argument = call && slashInId(call, request);
  if (argument) return refuse(scope, owner, refusals.otherRoute(stopped, argument));

  const row = rowFor(request, call);
  passage.signsIn = row === OWN_TOKEN && signsIn();
  if (owner && call && mayWrite(call, request)) {
    const changes = call.effect !== "read" && !SAFE_METHODS.has(request.method) && request.method !== "CONNECT";
    const repeat = changes && request.body ? repeated(owner, request) : undefined;
    if (repeat) return refuse(scope, owner, repeat);
    if (changes && !passage.signsIn) {
      owner.writes.push(passage);
      shareBatch(passage, owner, guard.lane);
    }
  } else {
    const connects = phase?.lasts && !owner && row === OTHER_POST;
    if (row.verdict === "refused" ? !connects : row.verdict === "inferred" && !guard.allowInferredReads)
      return refuse(scope, owner, refusals.notARead(stopped, row));
  }
  if (owner && live) passage.chargeTo(owner);
  return undefined;
}

/** Needs no owner, so that it can come before a connection is made. */
export function refusedDestination(scope: Scope, request: Outgoing): Error | undefined {
  const { guard, ticket: context, phase } = scope;
  if (!guard.judged || (phase?.lasts && phase.kind === "signing in")) return undefined;
  const astray = guard.address.base?.refusal(request);
  const isOthers = (): boolean => otherGuards(guard, context).some((other) => isKnownTo(other, request.origin));
  if (astray && !(guard.lane.queues && isOthers())) return refuse(scope, ownerOf(request, context, guard.lane), astray);
  if (isKnownTo(guard, request.origin)) return undefined;
  // If it may be for another name, whose rules would let it go, that is settled once its owner is known.
  const others = otherGuards(guard, context);
  if (others.some((other) => isKnownTo(other, request.origin))) return undefined;
  return ruledOut({ ...scope, guard: [guard, ...others].find(({ allowedHosts }) => !allowedHosts) ?? guard }, request);
}

function ruledOut(scope: Scope, request: Outgoing, known?: Ticket): Error | undefined {
  const { guard, ticket: context } = scope;
  const { name: sdk, allowedHosts, own, lane } = guard;
  if (allowedHosts) {
    if (isListed(request.origin, allowedHosts)) return undefined;
    const owner = known ?? ownerOf(request, context, lane);
    const name = (owner && guards.get(owner)?.name) ?? sdk;
    return refuse(scope, owner, refusals.hostNotListed({ sdk: name, request, call: owner?.call }));
  }
  if (own.has(request.origin)) return undefined;

  const calls = new Set([...(context ? [context] : []), ...lane.open, ...lane.closed.toReversed()]);
  const supplier = [...calls].find(({ call }) => supplies(call, request));
  // A redirect, or a link in an answer, does not make a host the client's own.
  if (!supplier) return void (context?.isOpen && context.seen ? undefined : own.add(request.origin));
  // A write may fetch what it is to upload.
  if (supplier.isOpen && supplier.call.effect !== "read" && !carriesCredential(request, guard.secrets))
    return undefined;
  return refuse(scope, supplier, refusals.hostFromArgument({ sdk, request, call: supplier.call }));
}

function refuse({ guard }: Scope, owner: Ticket | undefined, error: Error): Error {
  if (owner?.isOpen) owner.fail(error);
  // A call that was refused once has been reported, however often the SDK tries again.
  else if (error instanceof CallError && !owner?.failure) outsideWire(() => guard.onStray(error));
  return error;
}
