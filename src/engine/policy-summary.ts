import type { Catalog } from "../catalog/catalog.js";
import type { Entry } from "../catalog/operation.js";
import { remembered } from "../catalog/remembered.js";
import type { SdkSettings } from "../config/settings.js";
import { fixableNames } from "../executor/arguments/fixed.js";
import { formsOf } from "../executor/arguments/forms.js";
import { type Policy, policyKey } from "../safety/policy.js";

export interface Permitted {
  permitted: number;
  writesPermitted: boolean;
}

/** What start-up needs to know of one SDK under its policy. */
export interface Summary extends Permitted {
  warnings: string[];
}

export function permittedAmong(entries: Entry[], policy: Policy): Permitted {
  const permitted = entries.map((entry) => policy.verdict(entry)).filter((verdict) => !verdict.denial);
  return { permitted: permitted.length, writesPermitted: permitted.some((verdict) => verdict.effect !== "read") };
}

/** Remembered between runs, so that a warm start reads no entries and compiles no patterns. */
export function summarize(sdk: SdkSettings, catalog: Catalog, policy: Policy, cacheDir: string): Summary {
  const summary = remembered(cacheDir, `summary ${SDK2MCP_VERSION} ${catalog.key} ${policyKey(sdk)}`, () => {
    const entries = catalog.entries();
    return {
      ...permittedAmong(entries, policy),
      warnings: policy.warnings(entries, (position) =>
        fixableNames(formsOf(catalog.operation(position)), catalog.sharedType),
      ),
    };
  });
  if (!sdk.allowedHosts || catalog.facts.heldBy !== "inference") return summary;
  const unheld = "allowed_hosts holds only HTTP requests, and this SDK is not seen to send any.";
  return { ...summary, warnings: [...summary.warnings, unheld] };
}
