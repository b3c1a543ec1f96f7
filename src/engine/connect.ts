import type { Catalog } from "../catalog/catalog.js";
import type { SdkSettings } from "../config/settings.js";
import type { CallError } from "../contract/call-error.js";
import type { Connection } from "../executor/served-sdk.js";
import type { Log } from "../log/log.js";
import type { Clients } from "../sources/source.js";
import { proxiesIn } from "../wire/proxy/variables.js";
import { Wire } from "../wire/wire.js";

/** The guard comes first, so that nothing of the SDK runs without it. */
export async function connect(
  sdk: SdkSettings,
  { location, facts }: Catalog,
  makeClients: (wire: Wire) => Promise<Clients>,
  {
    secrets,
    log,
    onStray,
  }: { secrets: Set<string>; log: Log; onStray: (sdk: SdkSettings, refusal: CallError) => void },
): Promise<Connection> {
  const judged = facts.heldBy !== "definition";
  const proxies = judged ? proxiesIn(process.env) : undefined;
  for (const secret of proxies?.secrets ?? []) secrets.add(secret);
  for (const warning of proxies?.warnings ?? []) log.warn(`${sdk.name}: ${warning}`);
  const wire = new Wire({
    sdk,
    packageKey: location.root ?? location.specifier,
    judged,
    proxies,
    talksHttp: facts.heldBy === "wire",
    secrets,
    onStray: (refusal) => onStray(sdk, refusal),
  });
  return { wire, clients: await makeClients(wire) };
}
