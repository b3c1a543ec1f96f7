import { type RunningCall, invoke } from "./invoke.js";
import { CallError, type CallOptions, type Result } from "./result.js";
import { unwrap } from "./results/envelope.js";
import { toJson } from "./results/to-json.js";

/** Invokes the operation and reads its answer into JSON. */
export async function receive(call: RunningCall, options: CallOptions): Promise<Result> {
  if (options.cursor) {
    const message = `cursor: ${call.verdict.id} did not issue this cursor.`;
    throw new CallError({ code: "invalid_arguments", origin: "arguments", message, hint: "Call it without one." });
  }
  const answer: unknown = await (await invoke(call)).returned;
  // What a synchronous function returns is never an HTTP response, whatever it looks like.
  return { data: toJson(call.operation.sync ? answer : unwrap(answer).payload) };
}
