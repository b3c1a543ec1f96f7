import { CallError } from "../contract/call-error.js";
import type { BodyCapture } from "./body-capture.js";
import type { GuardedCall } from "./guarded-call.js";
import type { Outgoing } from "./request.js";
import type { Sessions } from "./sessions/sessions.js";

export interface Reply {
  status: number;
  /** By lower-case name. */
  headers: Map<string, string>;
}

/** One request that was let through, and what became of it. */
export interface Exchange {
  request: Outgoing;
  /** Absent for a safe method. */
  capture?: BodyCapture;
  reply?: Reply;
  error?: Error;
  /** It fetches a token, for which other calls may be waiting too. */
  signsIn?: boolean;
  /** Closes its connection or stream. */
  abort(error: Error): void;
}

/** Query parameters to put on a call's next request. */
export interface Carried {
  query: string;
  fits(request: Outgoing): boolean;
  wasSent?: true;
}

/** One call, as the wire follows it. */
export class Ticket {
  /** `ended`: it ran its course. `stopped`: it was cancelled, timed out or failed here. */
  state: "waiting" | "running" | "ended" | "stopped" = "waiting";
  /** Whether a method of the SDK was called, after which a write may have happened. */
  started = false;
  /** Whether any request has been charged to it. */
  seen = false;
  readonly inFlight = new Set<Exchange>();
  /** Its requests that could change something, in order. */
  readonly writes: Exchange[] = [];
  /** What its replies said beside their data, such as that the data is partial. */
  readonly notices = new Set<string>();
  latest?: Exchange;
  carried?: Carried;
  /** The connections of the client that it is using. */
  sessions?: Sessions;
  /** How many of its requests the service has accepted, those for a token aside. */
  accepted = 0;
  /** Why the wire ended the call. It stands whatever the SDK makes of the error that it was given. */
  failure?: Error;
  /** Its caller was told that it failed, so nothing of it is expected later. */
  threw = false;
  closedAt = 0;

  constructor(
    readonly call: GuardedCall,
    private readonly control: { signal: AbortSignal; abort(reason: Error): void },
  ) {}

  get isOpen(): boolean {
    return (this.state === "waiting" || this.state === "running") && !this.control.signal.aborted;
  }

  get isStopped(): boolean {
    return this.state === "stopped" || (this.state !== "ended" && this.control.signal.aborted);
  }

  /** Whether it may send what a read may not. */
  get isWriter(): boolean {
    return this.call.effect !== "read" || this.call.declared;
  }

  /** Told just before a method of the SDK is called. */
  start(sessions?: Sessions): void {
    if (sessions !== this.sessions) this.sessions?.leave(this, false);
    this.sessions = sessions;
    sessions?.join(this);
    this.started = true;
    if (this.state === "waiting") this.state = "running";
  }

  /** Ends the call at once, with this as its error. */
  fail(error: Error): void {
    if (!this.isOpen) return;
    const partly = error instanceof CallError && error.detail.code === "denied" && this.writes.length > 0;
    const note = "Earlier requests of this call were sent, and may have taken effect.";
    this.failure = partly ? new CallError({ ...error.detail, hint: `${note} ${error.detail.hint ?? ""}` }) : error;
    this.control.abort(this.failure);
  }

  /** A closed ticket is kept for a while, and their bodies would be kept with it. */
  forgetRequests(): void {
    this.writes.length = 0;
    this.latest = undefined;
  }

  /** Closing the stream that an SDK hands over does not always reach its socket. */
  endTransfers(): void {
    for (const exchange of this.inFlight) if (!exchange.signsIn) exchange.abort(new Error("The call has ended."));
  }
}
