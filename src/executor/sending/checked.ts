// Holds what an SDK says of a request to what the wire saw.
import { CallError } from "../../contract/call-error.js";
import { property } from "../../values/members.js";
import { isPlainObject, isRecord } from "../../values/shapes.js";
import type { Exchange, Reply } from "../../wire/ticket.js";
import { replySeen } from "../failures/seen-reply.js";
import type { RunningCall } from "../running-call.js";

const BROKEN_OFF = /^(ECONNRESET|ETIMEDOUT|UND_ERR_(SOCKET|BODY_TIMEOUT|RES_CONTENT_LENGTH_MISMATCH))$/;
/** These can be the answer itself, to `exists` or `createIfMissing`. */
const MAY_ANSWER = [404, 409, 410, 412, 416];

export async function checked<T>(call: RunningCall, work: () => Promise<T>): Promise<T> {
  const { ticket, verdict, sdk } = call;
  const { latest: before, accepted } = ticket;
  const last = (): Exchange | undefined => (ticket.latest === before ? undefined : ticket.latest);
  let answer: T;
  try {
    answer = await work();
  } catch (error) {
    if (error instanceof CallError) throw error;
    const reply = failedReply(last());
    throw brokenOff(last()) ?? (reply ? withReply(error, reply) : error);
  }

  // Some SDKs swallow a broken response, or return a service's complaint as if it were data.
  const exchange = last();
  const broken = brokenOff(exchange);
  if (broken) throw broken;
  const reply = failedReply(exchange);
  if (!exchange || !reply || sdk.catalog.facts.heldBy === "definition") return answer;
  const wasTheWrite = verdict.effect !== "read" && ticket.writes.at(-1) === exchange;
  if ((!wasTheWrite && ticket.accepted > accepted) || isAnswer(answer, reply, exchange, wasTheWrite)) return answer;
  const complaint = Object.assign(new Error(), { body: answer });
  replySeen.set(complaint, reply);
  throw complaint;
}

function brokenOff({ reply, error }: Partial<Exchange> = {}): Error | undefined {
  return reply && BROKEN_OFF.test(String(property(error, "code"))) ? error : undefined;
}

function failedReply(exchange: Exchange | undefined): Reply | undefined {
  return (exchange?.reply?.status ?? 0) >= 400 ? exchange?.reply : undefined;
}

function withReply(thrown: unknown, reply: Reply): object {
  const error = isRecord(thrown) ? thrown : Object.assign(new Error(), { body: thrown });
  replySeen.set(error, reply);
  return error;
}

/** Whether the SDK has made an answer of a failure, as `false` for a thing that is missing. */
function isAnswer(answer: unknown, { status }: Reply, { request }: Exchange, wasTheWrite: boolean): boolean {
  if (status === 401 || status === 407 || status === 429) return false;
  if (answer === false) return true;
  if (!MAY_ANSWER.includes(status)) return false;
  const isComplaint =
    isPlainObject(answer) && Object.keys(answer).some((key) => /^(?:errors?|message|detail)$/i.test(key));
  return !isComplaint && !(wasTheWrite && status === 404 && request.method !== "DELETE");
}
