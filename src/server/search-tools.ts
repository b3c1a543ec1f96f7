import type { Tool } from "@modelcontextprotocol/server";
import type { Result } from "../contract/result.js";
import type { Agent, Engine } from "../engine/engine.js";
import * as read from "./inputs.js";

/** The tools of search mode. With those for programs they stay under 3,500 bytes, however many operations there are. */
export const SEARCH_TOOL_NAMES = ["search_operations", "describe_operation", "call_read", "call_write"];

const LONGEST_SDK_LIST = 150;

export const OPTION_SCHEMAS = {
  select: { type: "string", description: "JMESPath applied to data, e.g. [].{id: id, name: name}" },
  limit: { type: "integer", minimum: 1, description: "Most items to return from a list" },
  cursor: { type: "string", description: "page.nextCursor from the same call, to continue it" },
  dryRun: { type: "boolean", description: "Validate and preview; send nothing" },
  view: { type: "string", enum: ["full", "brief"], description: "brief: main fields only; far smaller" },
};

const operation = { type: "string", description: "An id from search_operations" };

const CALL_PROPERTIES = {
  operation,
  arguments: { type: "object", description: "The operation's arguments, by name" },
  ...OPTION_SCHEMAS,
};

const CALL_INPUT: Tool["inputSchema"] = { type: "object", properties: CALL_PROPERTIES, required: ["operation"] };

/** The same inputs, which need not be explained twice. */
const BARE_CALL_INPUT: Tool["inputSchema"] = {
  ...CALL_INPUT,
  properties: Object.fromEntries(
    Object.entries(CALL_PROPERTIES).map(([name, { description, ...schema }]) => [name, schema]),
  ),
};

const LOOKS_UP = { readOnlyHint: true, destructiveHint: false, idempotentHint: true, openWorldHint: false };
export const READS = { ...LOOKS_UP, openWorldHint: true };
export const WRITES = { readOnlyHint: false, destructiveHint: true, idempotentHint: false, openWorldHint: true };

export function searchTools(sdks: string[], writesPermitted: boolean): Tool[] {
  const tools: Tool[] = [
    {
      name: "search_operations",
      description: `Find operations of these SDKs: ${sdkList(sdks)}. Start here. Each match has a signature that is enough for a common call.`,
      inputSchema: {
        type: "object",
        properties: {
          query: { type: "string", description: "The task in a few words. Empty lists the SDKs and their groups." },
          sdk: { type: "string", description: "Search only this SDK" },
          limit: { type: "integer", minimum: 1, description: "Most matches to return" },
        },
        required: ["query"],
      },
      annotations: LOOKS_UP,
    },
    {
      name: "describe_operation",
      description: "Get an operation's docs, input schema and result outline.",
      inputSchema: {
        type: "object",
        properties: { operation, path: { type: "string", description: "Opens a part that was too large to show" } },
        required: ["operation"],
      },
      annotations: LOOKS_UP,
    },
    {
      name: "call_read",
      description: "Call an operation whose effect is read. Refuses every write.",
      inputSchema: CALL_INPUT,
      annotations: READS,
    },
    {
      name: "call_write",
      description: "As call_read, for a write or destructive operation. It changes real data unless dryRun is true.",
      inputSchema: BARE_CALL_INPUT,
      annotations: WRITES,
    },
  ];
  return tools.filter(({ name }) => writesPermitted || name !== "call_write");
}

export function sdkList(names: string[]): string {
  const all = names.join(", ");
  return all.length <= LONGEST_SDK_LIST ? all : `${all.slice(0, LONGEST_SDK_LIST).replace(/,[^,]*$/, "")} and more`;
}

export function search(engine: Engine, inputs: read.Inputs, agent?: Agent): Promise<Result> {
  read.refuseUnknown(inputs, ["query", "sdk", "limit"]);
  const options = { sdk: read.textInput(inputs, "sdk"), limit: read.countInput(inputs, "limit") };
  return engine.search(read.textInput(inputs, "query") ?? "", options, agent);
}

export function describe(engine: Engine, inputs: read.Inputs, agent?: Agent): Promise<Result> {
  read.refuseUnknown(inputs, ["operation", "path"]);
  return engine.describe(read.operationInput(inputs), read.textInput(inputs, "path"), agent);
}

export function call(
  engine: Engine,
  inputs: read.Inputs,
  limits: read.Oversight & { readOnly?: boolean },
): Promise<Result> {
  read.refuseUnknown(inputs, ["operation", "arguments", ...read.CALL_OPTIONS]);
  const options = { ...read.callOptions(inputs), ...limits };
  return engine.call(read.operationInput(inputs), read.objectInput(inputs, "arguments"), options);
}
