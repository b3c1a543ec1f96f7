import type { RunningCall } from "./invoke.js";
import { CallError, type CallOptions, type Result } from "./result.js";
import { readAnswer, send } from "./send.js";

/** Invokes the operation and reads its answer into JSON. */
export async function receive(call: RunningCall, options: CallOptions): Promise<Result> {
  if (options.cursor) {
    const message = `cursor: ${call.verdict.id} did not issue this cursor.`;
    throw new CallError({ code: "invalid_arguments", origin: "arguments", message, hint: "Call it without one." });
  }
  return readAnswer(call, await send(call));
}
