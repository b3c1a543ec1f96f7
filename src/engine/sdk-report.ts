import type { Effect } from "../catalog/operation.js";
import type { PackageFacts, PackageLocation, Skipped } from "../catalog/reflected.js";
import { CallError } from "../contract/call-error.js";
import { messageOf } from "../values/shapes.js";
import { type OpenSdk, type UnavailableSdk, isOpen } from "./sdk-lifecycle.js";

/** The state of one SDK, for a person. */
export interface SdkReport {
  name: string;
  module: string;
  /** Why it is not served. When set, the rest is absent. */
  unavailable?: string;
  location?: PackageLocation;
  typesFrom?: PackageFacts["typesFrom"];
  heldBy?: PackageFacts["heldBy"];
  /** How many of the permitted reads rest on inference. */
  inferredReads?: number;
  clients?: string[];
  counts?: Record<Effect, { permitted: number; all: number }>;
  skipped?: Skipped[];
  warnings?: string[];
  /** Only when asked for, since it builds a client. No operation is called. */
  credential?: { plugin?: string; source?: string; missing?: string; failure?: string };
}

export async function reportOn(sdk: OpenSdk | UnavailableSdk, probe: boolean): Promise<SdkReport> {
  const { name, module } = sdk.settings;
  if (!isOpen(sdk)) return { name, module, unavailable: sdk.unavailable };
  const { catalog, policy, summary } = sdk;
  const verdicts = catalog.entries().map((entry) => policy.verdict(entry));
  const count = (effect: Effect): { permitted: number; all: number } => {
    const alike = verdicts.filter((verdict) => verdict.effect === effect);
    return { permitted: alike.filter(({ denial }) => !denial).length, all: alike.length };
  };
  return {
    name,
    module,
    location: catalog.location,
    typesFrom: catalog.facts.typesFrom,
    heldBy: catalog.facts.heldBy,
    inferredReads: catalog
      .entries()
      .filter(({ inferred }, at) => inferred && verdicts[at]?.effect === "read" && !verdicts[at].denial).length,
    clients: catalog.facts.clients.map((client) => client.name),
    counts: { read: count("read"), write: count("write"), destructive: count("destructive") },
    skipped: catalog.skipped(),
    warnings: [...catalog.facts.notices, ...summary.warnings],
    credential: probe ? await credentialOf(sdk) : undefined,
  };
}

async function credentialOf(sdk: OpenSdk): Promise<SdkReport["credential"]> {
  try {
    const { plugin, credential } = await (await sdk.connection()).clients.target(sdk.catalog.facts.clients[0]);
    return { plugin: plugin?.name, ...credential };
  } catch (error) {
    return {
      failure:
        error instanceof CallError && error.detail.hint ? `${error.message} ${error.detail.hint}` : messageOf(error),
    };
  }
}
