import type { Operation } from "../catalog/operation.js";
import { UnknownPath, portableSchema } from "../catalog/portable-schema.js";
import { explanation } from "../safety/policy.js";
import type { DirectTool } from "./engine.js";
import { locate } from "./locate.js";
import { CallError, type Result } from "./result.js";
import type { OpenSdk } from "./sdk.js";
import type { Sdks } from "./sdks.js";
import { visibleInput } from "./visible-input.js";

/** Leaves room for the call options under the 5 KB above which some clients compact a tool's schema. */
const LISTED_SCHEMA_BYTES = 4200;
const DESCRIBED_SCHEMA_BYTES = 12_000;
const SMALLEST_SCHEMA_BYTES = 600;

export async function describe(sdks: Sdks, id: string, path: string | undefined, maxChars: number): Promise<Result> {
  const { sdk, entry, position } = await locate(sdks, id);
  const operation = sdk.catalog.operation(position);
  const verdict = sdk.policy.verdict(entry);
  const maxBytes = Math.max(SMALLEST_SCHEMA_BYTES, Math.min(DESCRIBED_SCHEMA_BYTES, maxChars / 2));
  try {
    const data = {
      id: verdict.id,
      effect: verdict.effect,
      description: descriptionOf(sdk, operation),
      inputSchema: portableSchema(visibleInput(sdk, operation), sdk.catalog.sharedType, { maxBytes, path }),
      returns: operation.returns,
      paginated: entry.paginated ?? false,
    };
    return verdict.denial ? { data, notice: explanation(verdict) } : { data };
  } catch (error) {
    if (!(error instanceof UnknownPath)) throw error;
    const hint = "Describe the operation without a path to see its arguments.";
    throw new CallError({ code: "invalid_arguments", origin: "arguments", message: error.message, hint });
  }
}

export function directToolsOf(sdk: OpenSdk): DirectTool[] {
  return sdk.catalog.entries().flatMap((entry, position) => {
    const { id, effect, denial } = sdk.policy.verdict(entry);
    if (denial) return [];
    const operation = sdk.catalog.operation(position);
    const input = visibleInput(sdk, operation);
    const inputSchema = portableSchema(input, sdk.catalog.sharedType, { maxBytes: LISTED_SCHEMA_BYTES });
    return { id, effect, description: descriptionOf(sdk, operation), paginated: entry.paginated ?? false, inputSchema };
  });
}

function descriptionOf({ policy }: OpenSdk, operation: Operation): string {
  const own = policy.description(operation);
  if (own !== undefined) return own;
  const text = operation.description || operation.summary;
  return operation.deprecated && !/deprecated/i.test(text) ? `Deprecated. ${text}`.trim() : text;
}
