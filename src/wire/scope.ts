import { AsyncLocalStorage } from "node:async_hooks";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { CallError } from "../contract/call-error.js";
import type { BaseUrl } from "./base-url.js";
import type { OwnOrigins } from "./destinations.js";
import type { Lane } from "./lane.js";
import type { Proxies } from "./proxy/variables.js";
import type { Rehearsal } from "./rehearsal.js";
import type { Sessions } from "./sessions/sessions.js";
import type { Ticket } from "./ticket.js";

/** One SDK's rules. */
export interface Guard {
  name: string;
  /** False for hand-written tools, which are the host program's own code. Only their downloads are bounded. */
  judged: boolean;
  allowedHosts?: string[];
  allowInferredReads: boolean;
  maxBodyMb: number;
  /** How long after its call a write's request may still come out of the SDK's queue. */
  lateMs: number;
  proxies?: Proxies;
  /** A holder, so that a rehearsal's copy of the guard shares it. */
  address: { base?: BaseUrl };
  lane: Lane;
  own: OwnOrigins;
  secrets: ReadonlySet<string>;
  /** Told of a refusal that no result will carry. */
  onStray(refusal: CallError): void;
  /** Set while the SDK has been loaded and no call has asked for it. Gives an error if none ever will. */
  unasked?: Promise<Error | undefined>;
  /** Those that are under way. */
  rehearsals: Set<Rehearsal>;
  /** Set on the copy of the guard under which a rehearsal runs. */
  rehearsal?: Rehearsal;
}

/** Whose code is running. Timers and promises keep it, so it covers an SDK's background work too. */
export interface Scope {
  guard: Guard;
  /** Absent while the SDK is imported, built or closed, and in what that set going. */
  ticket?: Ticket;
  /** Those of the client that is being built, or that set this going when it was. */
  sessions?: Sessions;
  /** While it lasts, a plugin is fetching a credential, or a client is being built. No argument has a part in either. */
  phase?: { kind: "signing in" | "building"; lasts: boolean };
}

/** The rules of each call. Two names for one package may share a queue, so the scope's can be the other's. */
export const guards = new WeakMap<Ticket, Guard>();

export const scopes = new AsyncLocalStorage<Scope | undefined>();

/** Absent in the host program's own code, whose requests are not touched. */
export function currentScope(): Scope | undefined {
  return scopes.getStore();
}

/** Runs the host program's code, such as its logger, from inside a call. */
export function outsideWire<T>(work: () => T): T {
  return currentScope() ? scopes.run(undefined, work) : work();
}

/** Notes the addresses in a client's options, or in a client just built, as its own. */
export function trustAddresses(holder: unknown): void {
  currentScope()?.guard.own.addFrom(holder);
}

/** Runs a plugin's own requests for a credential, which may take any form and go to any identity provider. */
export function signingIn<T>(work: () => T): Promise<Awaited<T>> {
  return inPhase("signing in", work);
}

/** Runs an SDK's constructor or its `connect`, which may sign in by a POST that shows nothing. */
export function building<T>(work: () => T): Promise<Awaited<T>> {
  // A constructor cannot await what it starts.
  return inPhase("building", () => Promise.all([work(), nextTurn()])).then(([built]) => built);
}

async function inPhase<T>(kind: "signing in" | "building", work: () => T): Promise<Awaited<T>> {
  const { guard, sessions } = currentScope() ?? {};
  const phase = { kind, lasts: true };
  try {
    return await (guard ? scopes.run({ guard, sessions, phase }, work) : work());
  } finally {
    phase.lasts = false;
  }
}
