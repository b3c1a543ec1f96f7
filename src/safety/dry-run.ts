import type { Effect } from "../catalog/operation.js";
import type { Settings } from "../config/settings.js";

/** A call can turn dry-run on, never off. */
export function isDryRun(configured: Settings["dryRun"], effect: Effect, asked: boolean | undefined): boolean {
  return Boolean(asked) || configured === true || (configured === "writes" && effect !== "read");
}
