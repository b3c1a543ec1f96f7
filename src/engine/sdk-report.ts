import type { ClientSpec, Effect } from "../catalog/operation.js";
import type { PackageFacts, PackageLocation, Skipped } from "../catalog/reflected.js";
import { CallError } from "../contract/call-error.js";
import type { Result } from "../contract/result.js";
import type { Examined, SampleRead } from "../sources/source.js";
import { messageOf } from "../values/shapes.js";
import { sampleReads } from "./sample-reads.js";
import { type OpenSdk, type UnavailableSdk, isOpen } from "./sdk-lifecycle.js";

/** The state of one SDK, for a person. */
export interface SdkReport {
  name: string;
  module: string;
  /** Why it is not served. When set, the rest is absent. */
  unavailable?: string;
  location?: PackageLocation;
  /** For an API description: its format and title. */
  description?: string;
  typesFrom?: PackageFacts["typesFrom"];
  heldBy?: PackageFacts["heldBy"] | "database";
  /** How many of the permitted reads rest on inference. */
  inferredReads?: number;
  clients?: string[];
  counts?: Record<Effect, { permitted: number; all: number }>;
  skipped?: Skipped[];
  warnings?: string[];
  /** Only when asked for, since it builds a client. */
  credential?: Credential;
  /** All that keeps its calls from working. */
  problems?: string[];
  /** What came of the one read that was let through. */
  live?: string;
}

interface Credential {
  plugin?: string;
  source?: string;
  missing?: string;
  failure?: string;
  /** What a rehearsed read showed: `sends a bearer token to api.acme.com`. */
  wire?: string;
  /** What to do, where it is set and not sent. */
  unsent?: string;
}

type Caller = (id: string, args: unknown, options: { limit: number; readOnly: true }) => Promise<Result>;

const MOST_CLIENTS = 12;

export async function reportOn(sdk: OpenSdk | UnavailableSdk, probe: boolean, call?: Caller): Promise<SdkReport> {
  const { name, module } = sdk.settings;
  if (!isOpen(sdk)) return { name, module, unavailable: sdk.unavailable };
  const { catalog, policy, summary } = sdk;
  const { service } = catalog.facts;
  const verdicts = catalog.entries().map((entry) => policy.verdict(entry));
  const count = (effect: Effect): { permitted: number; all: number } => {
    const alike = verdicts.filter((verdict) => verdict.effect === effect);
    return { permitted: alike.filter(({ denial }) => !denial).length, all: alike.length };
  };
  return {
    name,
    module,
    location: catalog.location,
    description:
      service &&
      [service.format, [service.title, service.version].filter(Boolean).join(" ")].filter(Boolean).join(": "),
    typesFrom: catalog.facts.typesFrom,
    heldBy: catalog.entries().some(({ database }) => database) ? "database" : catalog.facts.heldBy,
    inferredReads: catalog
      .entries()
      .filter(({ inferred }, at) => inferred && verdicts[at]?.effect === "read" && !verdicts[at].denial).length,
    clients: catalog.facts.clients.map((client) => client.name),
    counts: { read: count("read"), write: count("write"), destructive: count("destructive") },
    skipped: catalog.skipped(),
    warnings: [...catalog.facts.notices, ...summary.warnings],
    ...(probe && (await probed(sdk, call))),
  };
}

/** Clients of one blueprint are built alike, so one of them speaks for the rest. */
function representatives(sdk: OpenSdk): (ClientSpec | undefined)[] {
  const { clients, heldBy } = sdk.catalog.facts;
  if (heldBy !== "wire") return [clients[0]];
  const byBlueprint = new Map<number | undefined, ClientSpec>();
  for (const client of clients.slice(0, MOST_CLIENTS)) {
    if (!byBlueprint.has(client.blueprint) && sampleReads(sdk, client).length > 0)
      byBlueprint.set(client.blueprint, client);
  }
  return byBlueprint.size > 0 ? [...byBlueprint.values()] : [clients[0]];
}

async function probed(
  sdk: OpenSdk,
  call: Caller | undefined,
): Promise<Pick<SdkReport, "credential" | "problems" | "live">> {
  const clients = representatives(sdk);
  const found: Credential[] = [];
  const shown: SampleRead[] = [];
  for (const client of clients) found.push(await credentialOf(sdk, client, shown));
  const credential = found.find(({ wire }) => wire) ?? found[0];
  const problems = found.flatMap(({ failure, unsent }) => failure ?? unsent ?? []);
  const tables = sdk.catalog.entries().find(({ database }) => database);
  const verdict = tables && sdk.policy.verdict(tables);
  const sql = verdict && !verdict.denial ? [{ id: verdict.id, args: {} }] : [];
  const [read] =
    call && !credential?.failure ? [...sql, ...shown, ...clients.flatMap((client) => sampleReads(sdk, client))] : [];
  if (!call || !read) return { credential, problems: [...new Set(problems)] };
  const { error } = await call(read.id, read.args, { limit: 1, readOnly: true });
  // The arguments are made up, so a service that turns them down has still let the credential in.
  const isLetIn = !error || (error.code !== "auth" && error.status !== undefined && error.status < 500);
  if (!isLetIn) problems.push(`${read.id} failed: ${error.message} ${error.hint ?? ""}`.trim());
  const outcome = !error ? "was answered" : error.status ? `got status ${error.status}` : "failed";
  return { credential, problems: [...new Set(problems)], live: `${read.id} ${outcome}` };
}

/** Adds to `shown` a read that is seen to make a request. */
async function credentialOf(sdk: OpenSdk, client: ClientSpec | undefined, shown: SampleRead[]): Promise<Credential> {
  try {
    const { clients } = await sdk.connection();
    const { plugin, credential, seen, read }: Examined = await (clients.examine?.(client) ?? clients.target(client));
    if (read) shown.push(read);
    const sends = seen?.sends ?? (seen?.unread ? "a request whose body could not be read" : "no credential");
    return {
      plugin: plugin?.name,
      ...credential,
      wire: seen && `sends ${sends} to ${seen.host}${seen.moved ? `, ${seen.moved}` : ""}`,
      unsent: seen?.problem,
    };
  } catch (error) {
    return {
      failure:
        error instanceof CallError && error.detail.hint ? `${error.message} ${error.detail.hint}` : messageOf(error),
    };
  }
}
