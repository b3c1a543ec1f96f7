import { explanation } from "../safety/policy.js";
import type { Listing, Overview } from "./engine.js";
import { type OpenSdk, type UnavailableSdk, isOpen } from "./sdk-lifecycle.js";

export function overviewOf(sdks: (OpenSdk | UnavailableSdk)[]): Overview {
  return {
    sdks: sdks.map((sdk) =>
      isOpen(sdk)
        ? { name: sdk.settings.name, permitted: sdk.summary.permitted }
        : { name: sdk.settings.name, permitted: 0, unavailable: sdk.unavailable },
    ),
    writesPermitted: sdks.filter(isOpen).some((sdk) => sdk.summary.writesPermitted),
  };
}

export function listingsOf({ catalog, policy }: OpenSdk): Listing[] {
  return catalog.entries().map((entry) => {
    const verdict = policy.verdict(entry);
    return {
      id: verdict.id,
      effect: verdict.effect,
      sensitive: entry.sensitive ?? false,
      allowed: !verdict.denial,
      reason: explanation(verdict),
      paginated: policy.paginated(entry),
      summary: policy.description(entry) ?? entry.summary,
    };
  });
}
