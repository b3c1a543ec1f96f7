import { isRecord } from "../../config/shape.js";

/** All that a `{data, error}` result may hold. With other fields it is a record about a failure, such as a job. */
const OUTCOME_FIELDS = new Set(
  "data result error status statusText count headers request response success ok".split(" "),
);

/** Throws the failure that an SDK has returned instead of throwing. */
export function throwIfFailed(answer: unknown): Promise<void> | undefined {
  if (!isRecord(answer) || !answer.error) return undefined;
  const keys = Object.keys(answer);
  const isOutcome = keys.some((key) => ["data", "result", "response", "ok", "success"].includes(key));
  if (!isOutcome || !keys.every((key) => OUTCOME_FIELDS.has(key))) return undefined;
  throw Object.assign(new Error(), answer);
}
