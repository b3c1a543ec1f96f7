import type { Tool } from "@modelcontextprotocol/server";
import type { Json } from "../catalog/schema.js";
import type { Result } from "../contract/result.js";
import type { DirectTool, Engine } from "../engine/engine.js";
import { isRecord } from "../values/shapes.js";
import { CALL_OPTIONS, callOptions, invalid, type Inputs, type Oversight } from "./inputs.js";
import { OPTION_SCHEMAS } from "./search-tools.js";

const LONGEST_DESCRIPTION_BYTES = 2000;
const OPTION_KEYS = CALL_OPTIONS.map((option) => `_${option}`);
const OPTION_PROPERTIES = Object.fromEntries(Object.entries(OPTION_SCHEMAS).map(([key, value]) => [`_${key}`, value]));

export function directTool(name: string, { id, effect, description, inputSchema, outputSchema }: DirectTool): Tool {
  const properties = isSchemaMap(inputSchema.properties) ? inputSchema.properties : {};
  return {
    name,
    title: id,
    description: withinBytes(description || `Calls ${id}.`),
    inputSchema: { ...inputSchema, type: "object", properties: { ...properties, ...OPTION_PROPERTIES } },
    ...(outputSchema && { outputSchema: { ...outputSchema, type: "object" } }),
    annotations: {
      readOnlyHint: effect === "read",
      destructiveHint: effect === "destructive",
      idempotentHint: effect === "read",
      openWorldHint: true,
    },
  };
}

/** Calls an operation whose arguments and call options came in one object. */
export function callDirect(engine: Engine, id: string, inputs: Inputs, oversight: Oversight): Promise<Result> {
  const args = Object.entries(inputs).filter(([key]) => !OPTION_KEYS.includes(key));
  // An operation that accepts any key would take this for data, and run.
  const [misspelt] = args.find(([key]) => /^_dry[_-]?run$/i.test(key)) ?? [];
  if (misspelt) throw invalid(`Unknown input "${misspelt}".`, 'Did you mean "_dryRun"?');
  return engine.call(id, Object.fromEntries(args), { ...callOptions(inputs, "_"), ...oversight });
}

/** The engine's schemas come from the catalog, which is JSON throughout. */
function isSchemaMap(value: unknown): value is Record<string, Json> {
  return isRecord(value);
}

function withinBytes(text: string): string {
  if (Buffer.byteLength(text) <= LONGEST_DESCRIPTION_BYTES) return text;
  const { read } = new TextEncoder().encodeInto(
    text,
    new Uint8Array(LONGEST_DESCRIPTION_BYTES - Buffer.byteLength("…")),
  );
  return `${text.slice(0, read)}…`;
}
