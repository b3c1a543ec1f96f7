import { CallError } from "../contract/call-error.js";
import { BodyCapture } from "./body-capture.js";
import { type Outgoing, SAFE_METHODS } from "./request.js";
import { type Guard, guards } from "./scope.js";
import type { Exchange, Reply, Ticket } from "./ticket.js";

/** One request, from the tap that caught it to the end of its answer. The tap reports each step. */
export class Passage implements Exchange {
  readonly capture?: BodyCapture;
  reply?: Reply;
  error?: Error;
  signsIn?: boolean;
  private owner?: Ticket;
  private isOver = false;

  constructor(
    private guard: Guard,
    readonly request: Outgoing,
    readonly abort: (error: Error) => void,
  ) {
    if (guard.judged && !SAFE_METHODS.has(request.method) && request.method !== "CONNECT")
      this.capture = new BodyCapture(request.headers.get("content-encoding"));
  }

  chargeTo(ticket: Ticket): void {
    this.owner = ticket;
    this.guard = guards.get(ticket) ?? this.guard;
    ticket.latest = this;
    if (!this.isOver) ticket.inFlight.add(this);
    // A token says nothing of where the call's own request is.
    if (ticket.seen || this.signsIn) return;
    ticket.seen = true;
    this.guard.lane.changed();
  }

  ownerLater(found: Promise<Ticket | undefined>): void {
    void found.then((ticket) => ticket?.isOpen && this.chargeTo(ticket));
  }

  answered(reply: Reply): void {
    if (this.owner && !this.reply && !this.signsIn && reply.status < 300) this.owner.accepted++;
    this.reply = reply;
  }

  /** `bytes` have arrived in all. Most SDKs buffer a whole response before they return, and offer no way to bound it. */
  received(bytes: number): void {
    if (bytes <= this.guard.maxBodyMb * 2 ** 20 || this.isOver) return;
    const error = tooLarge(this.guard, this.owner);
    this.owner?.fail(error);
    this.abort(error);
    this.ended(error);
  }

  ended(error?: Error): void {
    if (this.isOver) return;
    this.isOver = true;
    this.error = error;
    this.owner?.inFlight.delete(this);
  }
}

function tooLarge({ name, maxBodyMb }: Guard, owner: Ticket | undefined): CallError {
  const message = `The response to ${owner?.call.id ?? name} is over ${maxBodyMb} MB, so it was abandoned.`;
  if (owner && owner.call.effect !== "read") {
    const hint = "The write has probably happened. Check with a read before sending it again.";
    return new CallError({ code: "outcome_unknown", origin: "server", message, hint });
  }
  const hint = "Ask for less: a filter, a smaller page or a byte range. The operator can raise max_body_mb.";
  return new CallError({ code: "sdk_error", origin: "server", message, hint });
}
