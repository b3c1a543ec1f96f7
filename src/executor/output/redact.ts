import type { Result, ResultError } from "../../contract/result.js";
import type { Redactor } from "../../safety/redaction/redactor.js";
import { isRecord } from "../../values/shapes.js";
import { cutText } from "../answers/content.js";

const LONGEST_MESSAGE = 2000;

/** All of a result that came from an SDK or an agent. `operation` is its id. */
export function redactResult(result: Result, redactor: Redactor, operation: string): Result {
  const clean = { ...result };
  const record = (value: Record<string, unknown>): Record<string, unknown> => {
    const redacted = redactor.value(value, operation);
    return isRecord(redacted) ? redacted : {};
  };
  if (result.data !== undefined) clean.data = redactor.value(result.data, operation);
  if (result.rest) clean.rest = record(result.rest);
  if (result.arguments) clean.arguments = record(result.arguments);
  if (result.notice) clean.notice = redactor.text(result.notice);
  if (result.error) clean.error = redactError(result.error, redactor);
  return clean;
}

/** The message is cut only afterwards: half a secret would not be recognised. */
export function redactError(error: ResultError, redactor: Redactor): ResultError {
  return {
    ...error,
    message: cutText(redactor.text(error.message), LONGEST_MESSAGE),
    ...(error.hint && { hint: redactor.text(error.hint) }),
    ...(error.reason && { reason: redactor.text(error.reason).slice(0, 100) }),
  };
}
