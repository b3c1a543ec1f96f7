import * as z from "zod";
import type { ToolDefinition } from "../../config/tool-definition.js";
import { CallError } from "../../contract/call-error.js";
import { messageOf } from "../../values/shapes.js";

/** The input after zod's own checks, defaults and transforms. Run before a preview too, since validation still applies. */
export async function parsedInput({ input }: ToolDefinition, args: Record<string, unknown>): Promise<unknown> {
  if (!input) return args;
  const parsed = await z.safeParseAsync(input, args).catch((error: unknown) => {
    throw invalid(`The tool's input schema could not read the arguments: ${messageOf(error)}`);
  });
  if (parsed.success) return parsed.data;
  throw invalid(issuesText(parsed.error));
}

function invalid(message: string): CallError {
  return new CallError({ code: "invalid_arguments", origin: "arguments", message, hint: "Nothing was run." });
}

/** What stands where an SDK's client would: one method for each tool. */
export function toolClient(tools: ToolDefinition[]): Record<string, unknown> {
  const method = (tool: ToolDefinition) => async (args: Record<string, unknown>, context: { signal: AbortSignal }) => {
    const answer = await tool.run(await parsedInput(tool, args), context);
    const checked = tool.output && (await z.safeParseAsync(tool.output, answer));
    if (!checked || checked.success) return checked ? checked.data : answer;
    const message = `${tool.name} ran, but its result does not fit its output schema: ${issuesText(checked.error)}`;
    throw new CallError({ code: "sdk_error", origin: "sdk", message });
  };
  return Object.fromEntries(tools.map((tool) => [tool.name, method(tool)]));
}

function issuesText({ issues }: z.core.$ZodError): string {
  return issues
    .slice(0, 8)
    .map(({ path, message }) => (path.length > 0 ? `${path.map(String).join(".")}: ${message}` : message))
    .join("; ");
}
