import type * as z from "zod";
import { ConfigError } from "../config/config-error.js";
import type { ToolDefinition } from "../config/tool-definition.js";
import { isRecord } from "../values/shapes.js";
import { SEARCH_TOOL_NAMES } from "./search-tools.js";

/** Checks a tool, and infers the types of `run` from its schemas. Pass the result to `createServer` in `tools`. */
export function defineTool<Input extends z.ZodType, Output extends z.ZodType = z.ZodType>(
  tool: ToolDefinition<Input, Output>,
): ToolDefinition<Input, Output> {
  const fault = faultIn(tool);
  if (fault) throw new ConfigError(`The tool ${JSON.stringify(isRecord(tool) ? tool.name : tool)} ${fault}.`);
  return tool;
}

export function checkTools(tools: ToolDefinition[]): void {
  if (!Array.isArray(tools)) throw new ConfigError("tools: expected a list of what defineTool returns.");
  const names = tools.map((tool) => defineTool(tool).name);
  const twice = names.find((name, position) => names.indexOf(name) !== position);
  if (twice) throw new ConfigError(`Two tools are named "${twice}".`);
}

function faultIn(tool: unknown): string | undefined {
  if (!isRecord(tool)) return "must be an object";
  const { name, description, effect, run } = tool;
  if (typeof name !== "string" || !/^\w{1,48}$/.test(name))
    return "needs a name of at most 48 letters, digits and underscores";
  if (SEARCH_TOOL_NAMES.includes(name)) return "has the name of a built-in tool";
  if (typeof description !== "string" || !description.trim()) return "needs a description";
  if (effect !== "read" && effect !== "write" && effect !== "destructive")
    return 'needs an effect: "read", "write" or "destructive"';
  if (typeof run !== "function") return "needs a run function";
  const notZod = ["input", "output"].find((key) => tool[key] !== undefined && !("_zod" in Object(tool[key])));
  return notZod && `needs a zod 4 schema as its ${notZod}, such as z.object({…})`;
}
