// Whose request it is. The async context says so, unless the SDK has a queue, whose jobs run in the context of whichever
// call woke it. Then the calls that are waiting for a request are compared with what the request holds.
import { isKnownTo } from "./destinations.js";
import type { Lane } from "./lane.js";
import { type Likeness, alsoCarries, likeness } from "./likeness.js";
import type { Outgoing } from "./request.js";
import { type Guard, guards } from "./scope.js";
import type { Exchange, Ticket } from "./ticket.js";

/** Whether no other call could have a claim, so that there is nothing to wait for or compare. */
export function isPlain(context: Ticket | undefined, lane: Lane): boolean {
  if (!context?.isOpen) return false;
  if (lane.queues) return lane.open.size === 1 && !lane.closed.some((one) => isOwed(one) || one.isStopped);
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

  const measure = (ticket: Ticket): Likeness => {
    const [found, guard] = [likeness(ticket.call, request), (ticket.isOpen || isOwed(ticket)) && guards.get(ticket)];
    // Between two names for the package, the host settles a tie.
    return guard && isKnownTo(guard, request.origin) ? { ...found, score: found.score + 0.1 } : found;
  };
  const ours = own && measure(own);
  if (own && ours && lane.queues && !holdsOwnArguments(own, request)) {
    // The SDK may try a refused or cancelled read again, in the context of whichever call comes next.
    const retried = lane.closed.filter((one) => one.isStopped && !one.isWriter);
    rivals.push(...retried.filter(({ call }) => alsoCarries(request, own.call, call)));
  }
  let best = own && ours && { ticket: own, score: ours.score };
  for (const ticket of rivals) {
    const { isPlausible, score, held } = measure(ticket);
    if (ours && !lane.queues && ticket.isWriter === own.isWriter && !speaksAgainst(own, ours.held, held)) continue;
    if (!isPlausible && !(ticket === context && ticket.isStopped)) continue;
    if (!best || score > best.score || (score === best.score && winsTie(ticket, best.ticket, own)))
      best = { ticket, score };
  }
  if (best?.ticket.isOpen && best.ticket !== own && best.ticket.inFlight.size === 0) lane.queues = true;
  return best?.ticket ?? (context?.isStopped ? context : undefined);
}

/** With no queue in sight, having fewer arguments to miss is no claim on a request that its context accounts for. */
function speaksAgainst(own: Ticket, ownHeld: string[], rivalHeld: string[]): boolean {
  if (rivalHeld.some((mark) => !ownHeld.includes(mark))) return true;
  return own.seen && (rivalHeld.length > 0 || ownHeld.length === 0);
}

/** The rules of the other names for the package whose call this request could be for. */
export function otherGuards(guard: Guard, context: Ticket | undefined): Guard[] {
  const { lane } = guard;
  if (isPlain(context, lane)) return [];
  const all = new Set([...lane.open, ...lane.closed.filter(isOwed)].map((one) => guards.get(one) ?? guard));
  return [...all].filter((other) => other !== guard);
}

/** A batch is the request of each write in it, so that none has a claim left under which it could go again. */
export function shareBatch(exchange: Exchange, owner: Ticket, lane: Lane): void {
  if (!exchange.request.body) return;
  for (const other of [...lane.open, ...lane.closed]) {
    const isWaiting = other !== owner && other.isWriter && other.started && !other.seen;
    if (!isWaiting || !alsoCarries(exchange.request, owner.call, other.call)) continue;
    other.seen = true;
    if (!other.isOpen) continue;
    other.writes.push(exchange);
    other.latest = exchange;
  }
}

/** Whether a request holds arguments of the call in whose context it was made, and lacks none. */
export function holdsOwnArguments({ call }: Ticket, request: Outgoing): boolean {
  const { held, score } = likeness(call, request);
  return held.length > 0 && score >= held.length;
}

/** A write that was stopped may have more in the queue. One that ended having sent nothing has left all of it there. */
export function isOwed(ticket: Ticket): boolean {
  return ticket.isWriter && (ticket.isStopped || (ticket.state === "ended" && !ticket.seen && !ticket.threw));
}

/** Rivals come oldest first, as a queue would take them, so a later one needs a reason. */
function winsTie(rival: Ticket, best: Ticket, own: Ticket | undefined): boolean {
  // In doubt between a read and a write that are both running, the read's rules apply.
  if (rival.isOpen && best.isOpen && rival.isWriter !== best.isWriter) return !rival.isWriter;
  if (best === own) return false;
  if (!best.isOpen) return rival.isOpen && (best.seen || !best.isWriter);
  return best.seen && !rival.seen;
}
