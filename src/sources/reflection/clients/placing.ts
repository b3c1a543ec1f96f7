// Chooses where a client's credential and address go. The types list the ways, and the wire decides among them.
import { fillCredentialField } from "../../../auth/credential-field.js";
import { type Given, givenTo } from "../../../auth/given.js";
import { openingsOf } from "../../../auth/openings.js";
import { type Placement, placementsOf } from "../../../auth/placements.js";
import type { AuthContext } from "../../../auth/plugin.js";
import { slotsOf } from "../../../auth/slots.js";
import { visibleVariables } from "../../../auth/variable-scope.js";
import type { Recipe } from "../../../catalog/blueprint.js";
import { recall, remember } from "../../../catalog/remembered.js";
import { CallError } from "../../../contract/call-error.js";
import { property } from "../../../values/members.js";
import { messageOf } from "../../../values/shapes.js";
import { BaseUrl } from "../../../wire/base-url.js";
import type { Outgoing } from "../../../wire/request.js";
import { currentScope } from "../../../wire/scope.js";
import type { Wire } from "../../../wire/wire.js";
import type { ConnectOptions, CredentialReport, Examined, SampleRead, Sighting } from "../../source.js";
import { credentialAdvice } from "./advice.js";
import { type ClientOrder, buildClient } from "./build-client.js";
import { Lease } from "./lease.js";
import { type Site, placedPlugin } from "./placed-plugin.js";
import { secretsOf, sightingOf } from "./sighting.js";

type Built = { client: unknown; credential: CredentialReport };
/** With no placement, the plugin fills the client's own options by their names. */
type Way = Placement | undefined;

interface Trial {
  way: Way;
  seen?: Sighting;
}

interface Run {
  built?: Built;
  failure: unknown;
  requests: Outgoing[];
  /** The last read that made a request. */
  read?: SampleRead;
}

const UNSHARED: Site["share"] = (_key, _maker, work) => work();
/** In place of a way: no option takes the address, so the wire moves the requests. */
const BY_THE_WIRE = "by the wire";
const MOST_MS = 15_000;

export class Placing {
  readonly given: Given;
  private readonly secrets: string[];
  private readonly recipes: Recipe[];

  constructor(
    private readonly order: ClientOrder,
    private readonly options: ConnectOptions & { wire: Wire; chosen: Map<string, Promise<string | undefined>> },
    private readonly usesAddress = true,
  ) {
    const { sdk, scope, spec, plugin } = order;
    const env = this.offered(visibleVariables(scope, process.env));
    const isPlaced = plugin.places === true && Object.keys(order.authOptions).length === 0;
    try {
      const given = givenTo({ env, prefixes: isPlaced ? scope.prefixes : [] }, sdk.options, sdk.clientProperties);
      this.given = options.catalog.facts.heldBy === "wire" && usesAddress ? given : { ...given, address: undefined };
    } catch (error) {
      throw new CallError({ code: "sdk_unavailable", origin: "server", message: messageOf(error) });
    }
    this.secrets = secretsOf(this.given, (name) => scope.owns(name), sdk.clientProperties, order.authOptions);
    this.recipes = (isPlaced && options.catalog.facts.blueprints?.[spec.blueprint ?? -1]) || [];
  }

  /** The way that the wire has shown to work, among all that there are. Clients of one blueprint share the answer. */
  private async chosenAmong(ways: Way[]): Promise<number | typeof BY_THE_WIRE> {
    if (ways.length === 1 && !this.given.address) return -1;
    const { sdk, spec } = this.order;
    const { catalog, chosen } = this.options;
    const written = Object.keys({ ...sdk.options, ...sdk.clientProperties });
    // An SDK may take an HTTPS address and not a plain one.
    const scheme = this.given.address?.value.split(":")[0];
    const key = JSON.stringify([SDK2MCP_VERSION, catalog.key, spec.blueprint, written, ways.map(idOf), scheme]);
    const choice = chosen.get(key) ?? this.choose(ways, key);
    chosen.set(key, choice);
    const id = await choice;
    return id === BY_THE_WIRE ? id : ways.findIndex((way) => idOf(way) === id);
  }

  /** Builds the client and starts its reads, sending nothing. */
  async examine(): Promise<Examined> {
    const base = (await this.chosenAmong(this.ways())) === BY_THE_WIRE ? this.options.wire.base : undefined;
    const { built, failure, requests, read } = await this.rehearse((order) => this.build(UNSHARED, order), base);
    if (!built) throw failure;
    const seen = this.judge(requests, built.credential);
    const from = [...(base?.replaces ?? [])].map((origin) => new URL(origin).host).join(" and ");
    return {
      plugin: this.order.plugin,
      credential: built.credential,
      read,
      seen: seen && base ? { ...seen, moved: `moved there from ${from} as no option takes ${base.source}` } : seen,
    };
  }

  /** Builds the client in the best way that works. */
  async build(share: Site["share"], order = this.order): Promise<Built> {
    const ways = this.ways();
    const at = await this.chosenAmong(ways);
    if (at === BY_THE_WIRE) return this.unaddressed().build(share, order);
    if (at >= 0) return this.buildBy(ways[at], order, share);
    // With nothing seen, the types decide: the first way that builds, and that has a place for all that was given.
    let failure: unknown;
    let lacking: Built | undefined;
    const addressed = this.given.address ? ways.filter((way) => this.placesAddress(way)) : [];
    for (const way of new Set([...addressed, ...ways])) {
      if (lacking && !way?.source) continue;
      try {
        const built = await this.buildBy(way, order, share);
        if (way || (built.credential.source && !built.credential.missing)) return built;
        lacking = built;
      } catch (error) {
        // A way that placed the credential has got further, so its complaint is the one to act on.
        if (failure === undefined || (way?.source && way === ways[1])) failure = error;
      }
    }
    if (lacking) return lacking;
    throw failure;
  }

  /** What requests show, and what the operator should do about it. */
  judge(requests: Outgoing[], { source }: CredentialReport): Sighting | undefined {
    const seen = sightingOf(requests, this.given, [
      ...this.secrets,
      ...(this.order.plugin.places ? [] : this.order.secrets),
    ]);
    const set = source ?? this.given.credentials[0]?.secret.source;
    const isUnsent = seen && set && !seen.sends && !seen.unread && this.secrets.length > 0 && this.order.plugin.places;
    if (isUnsent) {
      const plain = this.given.address?.value.startsWith("http:") ? "Some SDKs send one only over HTTPS. " : "";
      const fault = `${set} is set, but ${this.order.spec.name} sends no credential to ${seen.host}.`;
      return { ...seen, problem: `${fault} ${plain}${credentialAdvice(this.order, this.recipes, set)}` };
    }
    const { base } = this.options.wire;
    const refusals = base && !this.given.address ? requests.map((request) => base.refusal(request)) : [];
    const ignored = refusals.find(Boolean);
    return seen && ignored ? { ...seen, problem: `${ignored.message} ${ignored.detail.hint ?? ""}` } : seen;
  }

  /** Has a call that was turned away say so, if its request lacked the credential that is set. */
  noteRefusal(credential: CredentialReport): void {
    const { request, reply } = currentScope()?.ticket?.latest ?? {};
    const problem = request && reply && this.judge([request], credential)?.problem;
    if (problem) credential.missing = problem;
  }

  get holdsSecret(): boolean {
    return this.secrets.length > 0;
  }

  private ways(): Way[] {
    const { credentials, address } = this.given;
    const makesParts = this.recipes.some(({ parameters }) => parameters.some((one) => one.recipes && !one.optional));
    const lacksClass = openingsOf(this.recipes).some(({ part }) => part.platform && !(part.platform in globalThis));
    const placements = placementsOf(this.recipes, this.given).filter(
      ({ source, keys }) =>
        source ?? (makesParts || lacksClass || (address && keys.address && credentials.length === 0)),
    );
    // A named variable can make the same placement as a general one.
    const contents = placements.map(({ fills }) =>
      fills
        .map(({ opening, source }) => `${opening.route.join()}=${source}`)
        .sort()
        .join(),
    );
    return [
      undefined,
      ...placements.filter(({ fills }, at) => fills.length === 0 || contents.indexOf(contents[at] ?? "") === at),
    ];
  }

  private async choose(ways: Way[], key: string): Promise<string | undefined> {
    const { cacheDir, catalog } = this.options;
    if (catalog.facts.heldBy !== "wire" || (!this.holdsSecret && !this.given.address)) return undefined;
    const known = recall(cacheDir, key);
    if (known === BY_THE_WIRE) return this.moveRequests();
    const [id, isReached] = [property(known, "id"), property(known, "isReached") === true];
    if (typeof id === "string") return this.settle(id, isReached);

    const trials: Trial[] = [];
    const until = performance.now() + Math.min(MOST_MS, this.order.sdk.timeoutSeconds * 500);
    for (const way of ways) {
      if (performance.now() > until) break;
      if (way && trials.some((earlier) => rulesOut(earlier, way, this.holdsSecret))) continue;
      const { built, requests } = await this.rehearse((order) => this.buildBy(way, order, UNSHARED));
      const seen = sightingOf(requests, this.given, this.secrets, this.placesAddress(way));
      trials.push({ way, seen });
      if (seen && !seen.astray && !seen.half && (seen.sends || !this.holdsSecret)) {
        remember(cacheDir, key, { id: idOf(way), isReached: !seen.signsIn });
        return this.settle(idOf(way), !seen.signsIn);
      }
      if (built && (await this.reads()).length === 0) break;
    }
    const merit = ({ seen }: Trial): number => (seen?.astray ? 0 : 4) + (seen?.sends ? 2 : 0) - (seen?.half ? 1 : 0);
    const [best] = trials.filter(({ seen }) => seen).sort((a, b) => merit(b) - merit(a));
    // An option that cannot take this address may keep the SDK from sending anything.
    if (best ? best.seen?.astray : this.given.address) {
      const moved = await this.moveRequests(best?.seen);
      if (moved) remember(cacheDir, key, moved);
      return moved;
    }
    return best && (best.seen?.sends || this.given.address) ? idOf(best.way) : undefined;
  }

  private settle(id: string, isReached: boolean): string {
    const { base } = this.options.wire;
    if (base && this.given.address) base.isReached ||= isReached;
    return id;
  }

  /** Sees where the SDK goes when it is told no address, and that the wire can move it from there. Throws if it cannot. */
  private async moveRequests(astray?: Sighting): Promise<string | undefined> {
    const { base } = this.options.wire;
    if (!base) return undefined;
    const plain = this.unaddressed();
    await plain.chosenAmong(plain.ways());
    const sight = async (trial?: BaseUrl): Promise<Sighting | undefined> => {
      const { requests } = await plain.rehearse((order) => plain.build(UNSHARED, order), trial);
      return sightingOf(requests, plain.given, this.secrets);
    };
    const usual = await sight();
    if (!usual && astray) throw base.ignored(astray.host);
    if (!usual) return undefined;
    if (usual.signed) throw base.ignored(usual.host, "Its requests are signed, so they cannot be moved.");
    const trial = new BaseUrl(base.value, base.source);
    trial.replaces.add(usual.origin);
    if ((await sight(trial))?.origin !== base.origin.key)
      throw base.ignored(usual.host, "It uses HTTP/2 or a transport of its own, so its requests cannot be moved.");
    base.replaces.add(usual.origin);
    return this.settle(BY_THE_WIRE, !usual.signsIn);
  }

  /** An option called `baseUrl` would be filled by its name, though the SDK cannot use this address. */
  private offered(env: AuthContext["env"]): AuthContext["env"] {
    const source = this.options.wire.base?.source;
    return this.usesAddress || !source ? env : { ...env, [source]: undefined };
  }

  private unaddressed(): Placing {
    return new Placing(this.order, this.options, false);
  }

  /** Each read has a client of its own, which is thrown away: it may remember that it could not sign in. */
  private async rehearse(build: (order: ClientOrder) => Promise<Built>, base?: BaseUrl): Promise<Run> {
    const { wire } = this.options;
    const { spec, module, plugin } = this.order;
    const reads = await this.reads();
    const run: Run = { requests: [], failure: new Error(`The ${spec.name} client was not built in time.`) };
    for (const read of reads.length > 0 ? reads : [undefined]) {
      const lease = new Lease(() => undefined);
      const { requests } = await wire.rehearse(async () => {
        try {
          const built = (run.built = await build({ ...this.order, lease }));
          await lease.open(built.client, spec, built.credential);
          await read?.start({ ...built, module, plugin });
        } catch (error) {
          run.failure = error;
        } finally {
          void lease.close();
        }
      }, base);
      run.requests.push(...requests);
      if (requests.length > 0) run.read = read;
      const seen = sightingOf(requests, this.given, this.secrets);
      if (!run.built || seen?.sends || seen?.astray || (seen && !this.holdsSecret)) break;
    }
    return run;
  }

  /** The operations of a ready-made client are the module's own. A copy made for a second name has none. */
  private async reads(): Promise<SampleRead[]> {
    const { spec, existing, scope } = this.order;
    if (existing === undefined) return this.options.sampleReads(spec);
    return scope.twinned ? [] : this.options.sampleReads(undefined);
  }

  /** Where the types show no place for a credential, the client itself may. Such a field can be shared by the whole process. */
  private withField(built: Built, { scope, secrets }: ClientOrder): Built {
    const lone = this.given.credentials.find(({ id }) => !id);
    const isUnplaced = built.credential.missing && !built.credential.source && !this.ways().some((way) => way?.source);
    if (!lone || !isUnplaced || scope.twinned || !fillCredentialField(built.client, lone, this.given)) return built;
    secrets.add(lone.secret.value);
    return { ...built, credential: { source: lone.secret.source } };
  }

  private async buildBy(way: Way, order: ClientOrder, share: Site["share"]): Promise<Built> {
    const { plugin } = order;
    const createClient = (context: AuthContext): unknown =>
      plugin.createClient({ ...context, env: this.offered(context.env) });
    if (!way) {
      const built = await buildClient(this.usesAddress ? order : { ...order, plugin: { ...plugin, createClient } });
      return this.withField(built, order);
    }
    for (const { value } of way.fills)
      if (typeof value === "string" && /^Basic /.test(value)) order.secrets.add(value.slice(6));
    for (const secret of this.secrets) order.secrets.add(secret);
    const site = { location: this.options.catalog.location, recipes: this.recipes, share };
    return buildClient({ ...order, plugin: placedPlugin(order, way, site) });
  }

  private placesAddress(way: Way): boolean {
    return way ? way.keys.address !== "" : slotsOf(this.order.spec).some(({ label }) => label === "base_url");
  }
}

function idOf(way: Way): string {
  return way ? `${way.keys.credential} ${way.keys.address}` : "by name";
}

/** A place that has been seen to do nothing is not tried again beside another. */
function rulesOut({ way, seen }: Trial, { keys }: Placement, holdsSecret: boolean): boolean {
  if (!way || !seen) return false;
  if (seen.astray) return way.keys.address === keys.address;
  return holdsSecret && way.keys.credential === keys.credential;
}
