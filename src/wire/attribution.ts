// Whose request it is. The async context says so, unless the SDK has a queue, whose jobs run in the context of whichever
// call woke it. Then the calls that are waiting for a request are compared with what the request holds.
import type { Lane } from "./lane.js";
import { likeness } from "./likeness.js";
import type { Outgoing } from "./request.js";
import type { Ticket } from "./ticket.js";

/** Whether no other call could have a claim, so that there is nothing to wait for or compare. */
export function isPlain(context: Ticket | undefined, lane: Lane): boolean {
  if (!context?.isOpen) return false;
  if (lane.queues) return lane.open.size === 1 && !lane.closed.some(isOwed);
  for (const other of lane.open) if (other !== context && other.state === "running" && !other.seen) return false;
  return true;
}

/** Absent where it belongs to no call. The answer may be a call that has ended. */
export function ownerOf(request: Outgoing, context: Ticket | undefined, lane: Lane): Ticket | undefined {
  if (isPlain(context, lane)) return context;
  const own = context?.isOpen ? context : undefined;
  const isWaiting = (one: Ticket): boolean =>
    one.state === "running" && (!one.seen || lane.queues || (!own && one.inFlight.size === 0));
  const late = own && !lane.queues ? [] : lane.closed.filter((one) => isOwed(one) || (!own && !one.isWriter));
  const rivals = [...late, ...[...lane.open].filter(isWaiting)].filter((one) => one !== own);

  let best = own && { ticket: own, score: likeness(own.call, request).score };
  for (const ticket of rivals) {
    const { isPlausible, score } = likeness(ticket.call, request);
    if (!isPlausible && !(ticket === context && ticket.isStopped)) continue;
    if (!best || score > best.score || (score === best.score && winsTie(ticket, best.ticket, own)))
      best = { ticket, score };
  }
  if (best?.ticket.isOpen && best.ticket !== own && best.ticket.inFlight.size === 0) lane.queues = true;
  return best?.ticket ?? (context?.isStopped ? context : undefined);
}

/** Whether a request holds arguments of the call in whose context it was made, and lacks none. */
export function holdsOwnArguments({ call }: Ticket, request: Outgoing): boolean {
  const { held, score } = likeness(call, request);
  return held.length > 0 && score >= held.length;
}

/** A write that was stopped may have more in the queue. One that ended having sent nothing has left all of it there. */
export function isOwed(ticket: Ticket): boolean {
  return ticket.isWriter && (ticket.isStopped || (ticket.state === "ended" && !ticket.seen));
}

/** Rivals come oldest first, as a queue would take them, so a later one needs a reason. */
function winsTie(rival: Ticket, best: Ticket, own: Ticket | undefined): boolean {
  // In doubt between a read and a write that are both running, the read's rules apply.
  if (rival.isOpen && best.isOpen && rival.isWriter !== best.isWriter) return !rival.isWriter;
  if (best === own) return false;
  if (!best.isOpen) return rival.isOpen && (best.seen || !best.isWriter);
  return best.seen && !rival.seen;
}
