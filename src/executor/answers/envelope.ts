import { isHttpResponse, isRecord } from "../../values/shapes.js";
import { isPlainObject } from "../../values/shapes.js";

export interface Unwrapped {
  payload: unknown;
  /** As the SDK gave them: a plain object or a `Headers`. */
  headers?: unknown;
}

/** Transport details that SDKs put beside the payload's own fields. */
export const TRANSPORT_FIELDS = "$metadata $response _response sdkHttpResponse lastResponse originalResponse".split(
  " ",
);

/** All that an envelope may hold. Anything with other fields is a payload that happens to have a status. */
const ENVELOPE_FIELDS = new Set([
  ...["data", "body", "result", "status", "statusCode", "httpStatusCode", "statusText", "headers"],
  ...["url", "config", "request", "response", "meta", "warnings", "ok", "redirected", "retryCount"],
]);

/** All that a `{data, error}` result may hold. With other fields it is a record about a failure, such as a job. */
const OUTCOME_FIELDS = new Set(
  "data result error status statusText count headers request response success ok".split(" "),
);

/** Whether this is how an SDK that does not throw reports success or failure. */
export function isOutcome(answer: Record<string, unknown>): boolean {
  const keys = Object.keys(answer);
  // A status in words, such as "failed", is the state of a job.
  if (typeof answer.status === "string" || !keys.every((key) => OUTCOME_FIELDS.has(key))) return false;
  return ["data", "result", "response", "ok", "success"].some((key) => keys.includes(key));
}

/** The payload of a `[payload, response]` tuple; anything else as it is. */
export function withoutResponse(answer: unknown): unknown {
  if (!Array.isArray(answer) || answer.length !== 2) return answer;
  const tuple: unknown[] = answer;
  const [payload, response] = tuple;
  // An instance that was made from the response's body already holds it.
  const isHeld =
    isRecord(payload) &&
    !isPlainObject(payload) &&
    isPlainObject(response) &&
    Object.values(payload).includes(response);
  return isHeld || (isHttpResponse(response) && !isHttpResponse(payload)) ? payload : answer;
}

/** Separates the payload from the HTTP response around it. */
export function unwrap(answer: unknown): Unwrapped {
  if (!isRecord(answer)) return { payload: answer };
  const keys = Object.keys(answer);
  const response = isRecord(answer.response) ? answer.response : answer;
  const status = response.status ?? response.statusCode ?? response.httpStatusCode;
  // Beside a `result`, the `body` is the text that it was parsed from.
  const isParsed = answer.result !== undefined && typeof answer.body === "string";
  const holder = ["data", ...(isParsed ? [] : ["body"]), "result"].find((key) => keys.includes(key));
  const isResponse = typeof status === "number" && isRecord(response.headers);
  // An HTTP library's own response, with whatever an interceptor has added. Its `body` may have been used up for `data`.
  const isLibrarys = holder === "data" && ("bodyUsed" in answer || (isRecord(answer.config) && "statusText" in answer));
  if (isResponse && holder && (isLibrarys || keys.every((key) => ENVELOPE_FIELDS.has(key)))) {
    return { payload: status === 204 ? null : answer[holder], headers: response.headers };
  }
  if (keys.includes("error") && !answer.error && keys.includes("data") && isOutcome(answer)) {
    const { data, count, headers } = answer;
    return { payload: typeof count === "number" ? { data, count } : data, headers };
  }
  // A class's getters would not survive a copy. Its transport fields go when it is converted.
  if (!isPlainObject(answer) || !TRANSPORT_FIELDS.some((key) => keys.includes(key))) return { payload: answer };
  return { payload: Object.fromEntries(Object.entries(answer).filter(([key]) => !TRANSPORT_FIELDS.includes(key))) };
}
