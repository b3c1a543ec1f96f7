import type { Catalog } from "../catalog/catalog.js";
import type { SdkSettings } from "../config/settings.js";
import type { CallError } from "../contract/call-error.js";
import type { Connection } from "../executor/served-sdk.js";
import type { Clients } from "../sources/source.js";
import { Wire } from "../wire/wire.js";

/** The guard comes first, so that nothing of the SDK runs without it. */
export async function connect(
  sdk: SdkSettings,
  { location, facts }: Catalog,
  makeClients: (wire: Wire) => Promise<Clients>,
  { secrets, onStray }: { secrets: Set<string>; onStray: (sdk: SdkSettings, refusal: CallError) => void },
): Promise<Connection> {
  const wire = new Wire({
    sdk,
    packageKey: location.root ?? location.specifier,
    judged: facts.heldBy !== "definition",
    talksHttp: facts.heldBy === "wire",
    secrets,
    onStray: (refusal) => onStray(sdk, refusal),
  });
  return { wire, clients: await makeClients(wire) };
}
