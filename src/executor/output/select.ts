import type { Effect } from "../../catalog/operation.js";
import type { Json } from "../../catalog/schema.js";
import { CallError } from "../../contract/call-error.js";
import type { Result } from "../../contract/result.js";
import { messageOf } from "../../values/shapes.js";
import { toJson } from "../answers/to-json.js";

export type Select = (data: Json) => unknown;

/** Compiled before the call is sent, so that a slip in it costs no write. */
export async function compileSelect(expression: string): Promise<Select> {
  const { compile, TreeInterpreter } = await import("@jmespath-community/jmespath");
  try {
    const tree = compile(expression);
    return (data) => TreeInterpreter.search(tree, data);
  } catch (error) {
    throw invalid(`select is not valid JMESPath: ${messageOf(error)}`);
  }
}

export function applySelect(result: Result, select: Select, effect: Effect): Result {
  const data = toJson(result.data);
  try {
    const selected = toJson(select(data));
    if (selected !== null || data === null) return { ...result, data: selected };
    return {
      ...result,
      data: null,
      notice: `select matched nothing. It is applied to data, which is ${outline(data)}.`,
    };
  } catch (error) {
    const fault = `select failed on the answer: ${messageOf(error)}`;
    // The write has happened. An error would invite the agent to send it again.
    if (effect !== "read") return { ...result, notice: `The call succeeded, but ${fault}` };
    throw invalid(fault);
  }
}

function outline(data: Json): string {
  if (Array.isArray(data)) return `an array of ${data.length}`;
  if (typeof data !== "object" || data === null) return `a ${typeof data}`;
  return `an object with the keys ${Object.keys(data).slice(0, 30).join(", ").slice(0, 400)}`;
}

function invalid(message: string): CallError {
  const hint = "Examples: `name`, `items[].id`, `[].{id: id, title: title}`.";
  return new CallError({ code: "invalid_arguments", origin: "arguments", message, hint });
}
