import type { Result } from "../../contract/result.js";
import type { RunningCall } from "../running-call.js";
import { withHead } from "./bodiless.js";
import { bytesOf } from "./content.js";
import { unwrap, withoutResponse } from "./envelope.js";
import { isMachinery, valuesOf } from "./instances.js";
import { type Bodies, readBodies } from "./read-bodies.js";
import { isBlob, isFetchResponse, isStream } from "./streams.js";
import { convert } from "./to-json.js";

/** Far more than a result can show, because `select` picks from all that is converted. */
const CONVERTED_CHARS = 16_000_000;
const MOST_BODIES = 8;
/** A longer array is a list, not a tuple that may hold a body. */
const LONGEST_TUPLE = 3;

/** Reads an answer that is not paged into a result, whose `data` is plain JSON. */
export async function readAnswer(call: RunningCall, answer: unknown): Promise<Result> {
  // What a synchronous function returns is never an HTTP response, whatever it looks like.
  const payload = call.operation.sync ? answer : withoutResponse(unwrap(answer).payload);
  const sources = bodiesIn(payload);
  const { standIns, ...notes }: Partial<Bodies> = sources.length > 0 ? await readBodies(call, sources) : {};
  const { json, cut } = convert(payload, Math.max(CONVERTED_CHARS, 2 * call.maxChars), standIns);
  if (cut) notes.truncated ??= { hint: "The answer is so large that only its start was read. Ask for less." };
  return withHead(call, { data: json, ...notes });
}

/** The payload itself if it is a body, and otherwise those of its fields that are. */
function bodiesIn(payload: unknown): object[] {
  if (typeof payload !== "object" || payload === null || isMachinery(payload)) return [];
  if (isBody(payload)) return [payload];
  if (Array.isArray(payload) && payload.length > LONGEST_TUPLE) return [];
  const fields: unknown[] = Array.isArray(payload) ? payload : valuesOf(payload);
  return [...new Set(fields.filter((field) => typeof field === "object" && field !== null).filter(isBody))].slice(
    0,
    MOST_BODIES,
  );
}

function isBody(value: object): boolean {
  try {
    return bytesOf(value) !== undefined || isStream(value) || isBlob(value) || isFetchResponse(value);
  } catch {
    return false;
  }
}
