// A write is sent once. An SDK's retry is the same verb and path with the same arguments in it, whatever its nonce or host.
import { likeness } from "./likeness.js";
import { type Outgoing, requestLine } from "./request.js";
import type { Exchange, Ticket } from "./ticket.js";

const MOST_CHALLENGES = 2;
const NEVER_CONNECTED = /^(?:ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(?:HOST|NET)UNREACH)$/;

/** The earlier requests of which this could be a repeat. Whether it is depends on its body. */
export function suspects({ writes }: Ticket, request: Outgoing): Exchange[] {
  return writes.filter(({ request: earlier, reply, error }) => {
    if (earlier.method !== request.method || earlier.path !== request.path) return false;
    return reply || error ? error !== undefined || (reply?.status ?? 0) >= 400 : earlier.query === request.query;
  });
}

/** The error with which to end the call, if this request repeats one of its own. It tells what became of the first. */
export function repeated(ticket: Ticket, request: Outgoing): Error | undefined {
  const { call, latest } = ticket;
  const holding = (one: Outgoing): string => likeness(call, one).held.join();
  const same = suspects(ticket, request).filter((earlier) => {
    const sent = { ...earlier.request, body: earlier.capture?.body };
    if (!earlier.reply && !earlier.error) return isIdentical(sent, request);
    return !sent.body?.whole || !request.body?.whole || holding(sent) === holding(request);
  });
  const first = same.find(({ reply, error, request: earlier }) => {
    if (error) return !NEVER_CONNECTED.test(codeOf(error)) || earlier.origin.key === request.origin.key;
    const status = reply?.status ?? 0;
    if (status === 401 || status === 407) return same.length > MOST_CHALLENGES;
    // After a refusal the SDK may put something right, such as a stale version, and ask again.
    const mended =
      status >= 400 && status < 500 && status !== 408 && status !== 429 && !same.some((one) => one === latest);
    return !mended;
  });
  return first && outcomeOf(first);
}

/** Parts of an upload can be alike but for their range. */
function isIdentical(one: Outgoing, other: Outgoing): boolean {
  const ranges = ({ headers }: Outgoing): string => [...headers].filter(([name]) => /range|offset/.test(name)).join();
  return !!one.body?.whole && one.body.text === other.body?.text && ranges(one) === ranges(other);
}

function outcomeOf({ request, reply, error }: Exchange): Error {
  const [line, stopped] = [requestLine(request), "The SDK's repeat of it was stopped."];
  if (reply && !error) {
    const effect = reply.status < 500 && reply.status !== 408 ? "did not take" : "may have taken";
    const message = `${line} was answered with ${reply.status}, and ${effect} effect. ${stopped}`;
    return Object.assign(new Error(message), { status: reply.status, headers: Object.fromEntries(reply.headers) });
  }
  const code = error && NEVER_CONNECTED.test(codeOf(error)) ? codeOf(error) : undefined;
  const what = code ? "could not connect, and did not take" : "got no whole answer, and may have taken";
  return Object.assign(new Error(`${line} ${what} effect. ${stopped}`), { code: code ?? "ECONNABORTED" });
}

function codeOf(error: Error): string {
  return String(Reflect.get(error, "code"));
}
