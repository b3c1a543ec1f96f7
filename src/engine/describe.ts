import { clipped } from "../catalog/json-schema.js";
import type { Operation } from "../catalog/operation.js";
import { UnknownPath, portableSchema } from "../catalog/portable-schema.js";
import type { Schema } from "../catalog/schema.js";
import { CallError } from "../contract/call-error.js";
import type { Result } from "../contract/result.js";
import type { Located } from "../executor/served-sdk.js";
import { explanation } from "../safety/policy.js";
import type { DirectTool } from "./engine.js";
import type { OpenSdk } from "./sdk-lifecycle.js";
import { visibleInput } from "./visible-input.js";

interface ListedSize {
  schemaBytes: number;
  descriptionChars: number;
}

/** Tried in order. The first leaves room for the call options under the 5 KB above which some clients compact a schema. */
const LISTED_SIZES: ListedSize[] = [
  { schemaBytes: 4200, descriptionChars: 2000 },
  { schemaBytes: 2400, descriptionChars: 600 },
  { schemaBytes: 1200, descriptionChars: 240 },
  { schemaBytes: 600, descriptionChars: 120 },
  { schemaBytes: 300, descriptionChars: 60 },
];
/** A stdio message over 10 MiB ends the connection. */
const LIST_BYTES = 9.5 * 2 ** 20;
/** What the server adds to each tool: its name, annotations and call options. */
const TOOL_WRAPPING_BYTES = 600;
const DESCRIBED_SCHEMA_BYTES = 12_000;
const SMALLEST_SCHEMA_BYTES = 600;

export function describe(
  { sdk, entry, position }: Located & { sdk: OpenSdk },
  path: string | undefined,
  maxChars: number,
): Result {
  const operation = sdk.catalog.operation(position);
  const verdict = sdk.policy.verdict(entry);
  const maxBytes = Math.max(SMALLEST_SCHEMA_BYTES, Math.min(DESCRIBED_SCHEMA_BYTES, maxChars / 2));
  try {
    const data = {
      id: verdict.id,
      effect: verdict.effect,
      description: descriptionOf(sdk, operation),
      inputSchema: portableSchema(visibleInput(sdk, operation), sdk.catalog.sharedType, { maxBytes, path }),
      returns: returnsOf(operation, sdk.policy.paginated(entry)),
      paginated: sdk.policy.paginated(entry),
    };
    return verdict.denial ? { data, notice: explanation(verdict) } : { data };
  } catch (error) {
    if (!(error instanceof UnknownPath)) throw error;
    const hint = "Describe the operation without a path to see its arguments.";
    throw new CallError({ code: "invalid_arguments", origin: "arguments", message: error.message, hint });
  }
}

export function directTools(sdks: OpenSdk[]): DirectTool[] {
  const total = sdks.reduce((sum, { summary }) => sum + summary.permitted, 0);
  return sdks.flatMap((sdk) => fittedTools(sdk, total));
}

/** One SDK's permitted operations, shortened until they fit its share of a list of `total` tools. */
function fittedTools(sdk: OpenSdk, total: number): DirectTool[] {
  for (const size of LISTED_SIZES) {
    const tools = toolsAt(sdk, size);
    const bytes = Buffer.byteLength(JSON.stringify(tools)) + tools.length * TOOL_WRAPPING_BYTES;
    if (bytes * total <= LIST_BYTES * tools.length) return tools;
  }
  throw new Error(
    `${total} operations are too many to list as tools in one message. Use mode: search, or narrow allow_patterns.`,
  );
}

function toolsAt(sdk: OpenSdk, { schemaBytes, descriptionChars }: ListedSize): DirectTool[] {
  return sdk.catalog.entries().flatMap((entry, position) => {
    const { id, effect, denial } = sdk.policy.verdict(entry);
    if (denial) return [];
    const operation = sdk.catalog.operation(position);
    const input = visibleInput(sdk, operation);
    const inputSchema = portableSchema(input, sdk.catalog.sharedType, { maxBytes: schemaBytes });
    const outputSchema =
      operation.output &&
      portableSchema(resultSchema(operation.output), sdk.catalog.sharedType, { maxBytes: schemaBytes });
    const description = clipped(descriptionOf(sdk, operation), descriptionChars);
    return { id, effect, description, paginated: sdk.policy.paginated(entry), inputSchema, outputSchema };
  });
}

/** Clients check results against this, so it also admits what `select`, truncation and redaction can make of the data. */
function resultSchema(data: Schema): Schema {
  const altered: Schema = { description: "Any JSON, after _select, truncation or redaction" };
  return { type: "object", properties: { data: { anyOf: [data, altered] } }, values: {} };
}

/** The catalog outlines the items of a paged read, but the operator may have changed what is paged. */
function returnsOf({ returns, paging, paginated }: Operation, drained: boolean): string {
  if (drained) return paginated ? returns : "any[]";
  const holder = paginated && !paging?.twin ? paging?.items : undefined;
  return holder === undefined || /^\d$/.test(holder) ? returns : `{${holder}: ${returns}, …}`;
}

function descriptionOf({ policy }: OpenSdk, operation: Operation): string {
  const own = policy.description(operation);
  if (own !== undefined) return own;
  const text = operation.description || operation.summary;
  return operation.deprecated && !/deprecated/i.test(text) ? `Deprecated. ${text}`.trim() : text;
}
