import type { Result } from "../../contract/result.js";
import { toJson } from "../answers/to-json.js";
import { spelledAs } from "../arguments/natives.js";
import type { PreparedCall } from "../prepare.js";

/** What a call would send, as a dry run shows it. */
export function preview({ verdict, plan }: PreparedCall): Result {
  const shown = Object.entries(plan.arguments).map(([name, value]) => [name, toJson(value, spelledAs)] as const);
  return { dryRun: true, operation: verdict.id, effect: verdict.effect, arguments: Object.fromEntries(shown) };
}
