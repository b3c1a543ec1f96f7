// A write is sent once. An SDK's retry is the same verb and path with the same arguments in it, whatever its nonce or host.
import { likeness } from "./likeness.js";
import { proceduresIn } from "./reading/action.js";
import { documentsIn } from "./reading/graphql.js";
import { type Outgoing, requestLine } from "./request.js";
import type { Exchange, Ticket } from "./ticket.js";

const MOST_CHALLENGES = 2;
const NEVER_CONNECTED = /^(?:ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(?:HOST|NET)UNREACH)$/;

/** The earlier requests of which this could be a repeat. Whether it is depends on its body. */
export function suspects({ writes }: Ticket, request: Outgoing): Exchange[] {
  return writes.filter((exchange) => {
    const [{ request: earlier, reply }, error] = [exchange, faultOf(exchange)];
    if (earlier.method !== request.method || earlier.path !== request.path) return false;
    return reply || error ? error !== undefined || (reply?.status ?? 0) >= 400 : earlier.query === request.query;
  });
}

/** The error with which to end the call, if this request repeats one of its own. It tells what became of the first. */
export function repeated(ticket: Ticket, request: Outgoing): Error | undefined {
  const { call, latest } = ticket;
  const documents = documentsIn(request);
  if (documents.length > 0 && documents.every(({ kind }) => kind === "query")) return undefined;
  const holding = (one: Outgoing): string => likeness(call, one).held.join();
  const same = suspects(ticket, request).filter((earlier) => {
    const sent = { ...earlier.request, body: earlier.capture?.body };
    if (!earlier.reply && !earlier.error) return isIdentical(sent, request);
    if (asksOtherwise(sent, request, earlier.reply?.status ?? 0)) return false;
    return !sent.body?.whole || !request.body?.whole || holding(sent) === holding(request);
  });
  const first = same.find((exchange) => {
    const [{ request: earlier, reply }, error] = [exchange, faultOf(exchange)];
    if (error) return !NEVER_CONNECTED.test(codeOf(error)) || earlier.origin.key === request.origin.key;
    const status = reply?.status ?? 0;
    if (status === 401 || status === 407) return same.length > MOST_CHALLENGES;
    // After a refusal the SDK may put something right, such as a stale version, and ask again.
    const mended = isRefusal(status) && !same.some((one) => one === latest);
    return !mended;
  });
  if (!first) return undefined;
  const outcome = outcomeOf({ ...first, error: faultOf(first) });
  if (ticket.writes.some(({ reply }) => reply && reply.status < 300 && reply !== first.reply))
    outcome.message += " Earlier requests of this call were accepted.";
  return outcome;
}

/** A redirect or a refusal is whole in its head, and clients often drop the rest. */
function faultOf({ reply, error }: Exchange): Error | undefined {
  return reply && reply.status >= 300 && reply.status < 500 ? undefined : error;
}

/** Many services have one path for everything. A retry may add to its query, so that counts only after a refusal. */
function asksOtherwise(earlier: Outgoing, request: Outgoing, status: number): boolean {
  const action = (one: Outgoing): string => [...proceduresIn(one), ...documentsIn(one).map(({ text }) => text)].join();
  const names = ({ query }: Outgoing): string => [...new URLSearchParams(query).keys()].sort().join();
  const [before, now] = [action(earlier), action(request)];
  if (before !== "" && now !== "" && before !== now) return true;
  return isRefusal(status) && names(earlier) !== names(request);
}

function isRefusal(status: number): boolean {
  return status >= 400 && status < 500 && status !== 408 && status !== 429;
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
