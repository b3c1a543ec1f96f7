import { isRecord } from "../../config/shape.js";

export interface Unwrapped {
  payload: unknown;
  /** As the SDK gave them: a plain object or a `Headers`. */
  headers?: unknown;
}

/** Transport details that SDKs put beside the payload's own fields. */
const TRANSPORT_FIELDS = ["$metadata", "$response", "_response", "sdkHttpResponse"];

/** All that an envelope may hold. Anything with other fields is a payload that happens to have a status. */
const ENVELOPE_FIELDS = new Set([
  ...["data", "body", "result", "status", "statusCode", "httpStatusCode", "statusText", "headers"],
  ...["url", "config", "request", "response", "meta", "warnings", "ok", "redirected", "retryCount"],
]);

/** Separates the payload from the HTTP response around it. */
export function unwrap(answer: unknown): Unwrapped {
  if (!isRecord(answer)) return { payload: answer };
  const keys = Object.keys(answer);
  const response = isRecord(answer.response) ? answer.response : answer;
  const status = response.status ?? response.statusCode ?? response.httpStatusCode;
  const holder = ["data", "body", "result"].find((key) => keys.includes(key));
  const isResponse = typeof status === "number" && isRecord(response.headers);
  if (isResponse && holder && keys.every((key) => ENVELOPE_FIELDS.has(key))) {
    return { payload: status === 204 ? null : answer[holder], headers: response.headers };
  }
  if (!TRANSPORT_FIELDS.some((key) => keys.includes(key))) return { payload: answer };
  return { payload: Object.fromEntries(Object.entries(answer).filter(([key]) => !TRANSPORT_FIELDS.includes(key))) };
}
