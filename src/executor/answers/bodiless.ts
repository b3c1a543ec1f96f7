// Answers that have no body to speak of.
import { CallError } from "../../contract/call-error.js";
import type { Result } from "../../contract/result.js";
import { isPlainObject } from "../../values/shapes.js";
import type { RunningCall } from "../running-call.js";

/** Headers that a server puts on every response. */
const ROUTINE =
  /^(?::|date$|server|connection|keep-alive|transfer-encoding|vary|via|age$|cache-control|pragma|expires|set-cookie|alt-svc|strict-|referrer-|content-security|access-control-|cf-|x-(?:frame|xss|content-type|powered|cache|served|timer|runtime|envoy))|rate-?limit|request-?id|trace|correlation/;
const ABOUT_BODY = /^(?:content-|etag$|last-modified$)/;

function isBlank(data: unknown): boolean {
  return data === undefined || data === null || data === "" || (isPlainObject(data) && Object.keys(data).length === 0);
}

/** Where the status and headers are all that the service said, they go into `rest`. */
export function withHead({ ticket, verdict }: RunningCall, result: Result): Result {
  const { request, reply } = ticket.latest ?? {};
  if (!request || !reply || !isBlank(result.data)) return result;
  const isHead = request.method === "HEAD";
  const told = [...reply.headers].filter(([name]) => !ROUTINE.test(name) && (isHead || !ABOUT_BODY.test(name)));
  const { status } = reply;
  // Of a write, success says enough, unless it has only been accepted or names what it made.
  const isNews =
    verdict.effect === "read"
      ? told.length > 0 || (status !== 200 && status < 400)
      : status === 202 || reply.headers.has("location");
  return isNews
    ? { ...result, rest: { status, ...(told.length > 0 && { headers: Object.fromEntries(told) }) } }
    : result;
}

/** A read that is answered with 202 and nothing else has only set the work going. Asking again may find it done. */
export function throwIfNotReady({ ticket, verdict }: RunningCall, payload: unknown): void {
  const reply = ticket.latest?.reply;
  const isEmpty = isBlank(payload) || (Array.isArray(payload) && payload.length === 0);
  if (verdict.effect !== "read" || reply?.status !== 202 || !isEmpty) return;
  throw new NotReady({
    code: "sdk_error",
    origin: "sdk",
    status: 202,
    message: `The answer to ${verdict.id} is not ready: the service has accepted the request, and is still working on it.`,
    hint: "Call again in a few seconds.",
  });
}

export class NotReady extends CallError {}
