import { property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import { isOutcome } from "./envelope.js";
import { isFetchResponse, openStream } from "./streams.js";

const LONGEST_BODY = 8192;

/** Throws the failure that an SDK has returned instead of throwing: `{data, error}`, or a `Response` that is not ok. */
export function throwIfFailed(answer: unknown): Promise<void> | undefined {
  if (!isRecord(answer)) return undefined;
  if (isFetchResponse(answer) && answer.status >= 400) return throwResponse(answer);
  if (isGraphqlFailure(answer))
    throw Object.assign(new Error(), { error: property(answer.errors, 0) ?? answer.errors });
  if (!("error" in answer) || !isOutcome(answer) || !answer.error) return undefined;
  // With data beside it, the error is part of the answer. Some SDKs fill `data` with nulls instead of leaving it out.
  const data = answer.data ?? answer.result;
  const isEmpty = !data || (isRecord(data) && Object.values(data).every((field) => field === null));
  if (isEmpty) throw Object.assign(new Error(), answer);
  return undefined;
}

/** `{errors}` with no data. One with data beside it is a partial answer, and one with other fields is a record. */
function isGraphqlFailure(answer: Record<string, unknown>): boolean {
  const { errors, data } = answer;
  const first = Array.isArray(errors) ? (errors[0] as unknown) : errors;
  if (data || typeof property(first, "message") !== "string") return false;
  const onlyOutcome = Object.keys(answer).every((key) => /^(?:errors|data|extensions|headers|status)$/.test(key));
  // A bare list could be what was asked for, as from a validator.
  return onlyOutcome && ("data" in answer || !Array.isArray(errors));
}

async function throwResponse({ status, headers, body }: Record<string, unknown>): Promise<void> {
  const stream = openStream(body);
  let bytes = Buffer.alloc(0);
  try {
    while (stream && bytes.length < LONGEST_BODY) {
      const chunk = await stream.next();
      if (chunk.done || !(chunk.value instanceof Uint8Array)) break;
      bytes = Buffer.concat([bytes, chunk.value]);
    }
  } finally {
    stream?.close();
  }
  throw Object.assign(new Error(), { status, headers, body: bytes.toString() });
}
