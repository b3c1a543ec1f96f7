import type { Effect } from "../../catalog/operation.js";
import type { Json } from "../../catalog/schema.js";
import { CallError } from "../../contract/call-error.js";
import type { Result } from "../../contract/result.js";
import { messageOf } from "../../values/shapes.js";
import { toJson } from "../answers/to-json.js";
import { withNotice } from "./notice.js";
import { itemsNeeded } from "./select-reach.js";

export interface Select {
  run(data: Json): unknown;
  /** `each`: it maps or filters a list item by item. Otherwise, how many of the first items decide its answer. */
  needs: "each" | number;
}

export interface Selected {
  result: Result;
  /** It only picked or ordered items, and reshaped none. */
  keptItems: boolean;
}

/** Compiled before the call is sent, so that a slip in it costs no write. */
export async function compileSelect(expression: string): Promise<Select> {
  const { compile, TreeInterpreter } = await import("@jmespath-community/jmespath");
  try {
    const tree = compile(expression);
    return { run: (data) => TreeInterpreter.search(tree, data), needs: itemsNeeded(tree) };
  } catch (error) {
    throw invalid(`select is not valid JMESPath: ${messageOf(error)}`);
  }
}

export function applySelect(result: Result, select: Select, effect: Effect): Selected {
  const data = toJson(result.data);
  try {
    const picked = select.run(data);
    const selected = { ...result, data: toJson(picked) };
    if (selected.data === null && data !== null) {
      const notice = `select matched nothing. It is applied to data, which is ${outline(data)}.`;
      return { result: withNotice(selected, notice), keptItems: false };
    }
    const items = new Set<unknown>(Array.isArray(data) ? data : []);
    return { result: selected, keptItems: Array.isArray(picked) && picked.every((item) => items.has(item)) };
  } catch (error) {
    const fault = `select failed on the answer: ${messageOf(error)}`;
    // The write has happened. An error would invite the agent to send it again.
    if (effect !== "read") return { result: withNotice(result, `The call succeeded, but ${fault}`), keptItems: false };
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
