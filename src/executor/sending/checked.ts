import { property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import { retryAfterSeen } from "../failures/retry-after.js";
import type { RunningCall } from "../running-call.js";

const BROKEN_OFF = /^(ECONNRESET|ETIMEDOUT|UND_ERR_(SOCKET|BODY_TIMEOUT|RES_CONTENT_LENGTH_MISMATCH))$/;

/** Holds what an SDK says of a request to what the wire saw. Some SDKs swallow a broken response, and return an empty body. */
export async function checked<T>({ ticket }: RunningCall, work: () => Promise<T>): Promise<T> {
  const before = ticket.latest;
  const brokenOff = (): Error | undefined => {
    const { reply, error } = ticket.latest === before ? {} : (ticket.latest ?? {});
    return reply && BROKEN_OFF.test(String(property(error, "code"))) ? error : undefined;
  };
  let answer: T;
  try {
    answer = await work();
  } catch (error) {
    const retryAfter = ticket.latest === before ? undefined : ticket.latest?.reply?.headers.get("retry-after");
    if (retryAfter && isRecord(error)) retryAfterSeen.set(error, retryAfter);
    throw brokenOff() ?? error;
  }
  const broken = brokenOff();
  if (broken) throw broken;
  return answer;
}
