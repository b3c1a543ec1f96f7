import pTimeout from "p-timeout";
import { givenAddress } from "../../../auth/given.js";
import type { AuthPlugin } from "../../../auth/plugin.js";
import { type VariableScope, variableScope, visibleVariables } from "../../../auth/variable-scope.js";
import type { ClientSpec } from "../../../catalog/operation.js";
import { CallError } from "../../../contract/call-error.js";
import { familyNames } from "../../../families/families.js";
import { messageOf } from "../../../values/shapes.js";
import { BaseUrl } from "../../../wire/base-url.js";
import { loadFetch } from "../../../wire/load-fetch.js";
import { building, outsideWire, trustAddresses } from "../../../wire/scope.js";
import type { Session } from "../../../wire/sessions/session.js";
import { Sessions } from "../../../wire/sessions/sessions.js";
import type { Wire } from "../../../wire/wire.js";
import type { Clients, ConnectOptions, Examined, Target } from "../../source.js";
import { importPackage } from "../package/import-package.js";
import { addressAdvice } from "./advice.js";
import type { PluginChoice } from "./choose-plugin.js";
import type { DatabaseTarget } from "./database.js";
import { Lease } from "./lease.js";
import { LostSession } from "./lost-session.js";
import { type ModuleClient, moduleClient } from "./module-client.js";
import { Placing } from "./placing.js";
import { runStatement } from "./run-statement.js";
import { SharedParts } from "./shared-parts.js";

interface Entry {
  target: Promise<Target>;
  lease: Lease;
}

interface Planned {
  placing: Placing;
  module: unknown;
  spec: ClientSpec;
  plugin: AuthPlugin;
  standIn?: ModuleClient;
}

/** One SDK's module and clients. Each is made once, at first use, and again when it has failed, died or expired. */
export class PackageClients implements Clients {
  private module?: Promise<unknown>;
  /** By the client's name. The module's own functions go by "". */
  private readonly entries = new Map<string, Entry>();
  private readonly leases = new Set<Lease>();
  private readonly lost = new LostSession();
  /** Work that is being stopped on a server. */
  private readonly stopping = new Set<Promise<unknown>>();
  private readonly chosen = new Map<string, Promise<string | undefined>>();
  private readonly parts = new SharedParts((message) => this.debug(message));
  private readonly scope: VariableScope;
  private readonly authOptions: Record<string, unknown>;
  private sql?: Promise<DatabaseTarget>;
  private closed = false;

  constructor(private readonly options: ConnectOptions & { plugin: PluginChoice; wire: Wire }) {
    const { plugin: _name, ...authOptions } = options.sdk.auth ?? { plugin: "" };
    this.authOptions = authOptions;
    this.scope = variableScope(options.sdk, options.sdks, familyNames);
  }

  target(spec: ClientSpec | undefined): Promise<Target> {
    const key = spec?.name ?? "";
    const known = this.entries.get(key);
    if (known && !known.lease.isSpent()) return known.target;
    const { sdk } = this.options;
    // Calls that began on the old client have until their timeout to end.
    if (known) this.parts.forget();
    known?.lease.sessions?.retire();
    if (known) setTimeout(() => void this.release(known.lease), sdk.timeoutSeconds * 1000).unref();

    const lease = this.newLease(spec);
    this.leases.add(lease);
    const target = this.options.wire.background(() => this.build(spec, lease), lease.sessions);
    this.entries.set(key, { target, lease });
    target.catch(() => {
      if (this.entries.get(key)?.lease === lease) this.entries.delete(key);
      return this.release(lease);
    });
    return target;
  }

  /** A local module is left alone: the user's own code may well sign in or connect as it is imported. */
  async preload(): Promise<void> {
    const { catalog, plugin, wire } = this.options;
    if (catalog.location.kind === "local") return;
    if (catalog.facts.heldBy === "wire") loadFetch();
    if (!plugin.isModule) await plugin.load();
    await wire.ahead(() => this.imported());
  }

  database(driver: string, spec: ClientSpec | undefined): Promise<Target> {
    const maker = { shared: () => this.target(spec), build: (lease: Lease) => this.build(spec, lease) };
    return (this.sql ??= import("./database.js").then(({ databaseTarget }) =>
      databaseTarget(driver, maker, this.options),
    ));
  }

  /** Closes the clients that were built here. An `instance` belongs to whoever supplied it. */
  async close(): Promise<void> {
    if (this.stopping.size > 0) await Promise.all(this.stopping);
    if (this.sql) await (await this.sql).close();
    this.closed = true;
    await Promise.all([...this.leases].map((lease) => this.release(lease)));
    await this.options.wire.background(() => this.parts.close());
  }

  private newLease(spec: ClientSpec | undefined): Lease {
    const debug = (message: string): void => this.debug(message);
    if (this.options.catalog.facts.heldBy === "wire") return new Lease(debug);
    const sessions = new Sessions({
      onLost: (held) => this.lost.note(held),
      onHeld: () => this.lost.forget(),
      stop: (cut, closes) => {
        const stopped: Promise<unknown> = this.cut(spec, cut).then(() => this.stopping.delete(stopped));
        this.stopping.add(stopped);
        if (closes) void stopped.then(() => this.release(lease));
      },
    });
    const lease = new Lease(debug, sessions);
    return lease;
  }

  private async cut(spec: ClientSpec | undefined, sessions: Session[]): Promise<void> {
    const { sdk, log, wire } = this.options;
    const runAside = async (statement: string): Promise<void> => {
      const lease = new Lease((message) => this.debug(message));
      try {
        await runStatement((await this.build(spec, lease)).client, statement);
      } finally {
        await lease.close();
      }
    };
    const warn = (error: unknown): void =>
      outsideWire(() => log.warn(`${sdk.name}: the server may go on with a call that has ended: ${messageOf(error)}`));
    await wire.background(() => Promise.all(sessions.map((session) => session.cut(runAside).catch(warn))));
  }

  private imported(): Promise<unknown> {
    const { sdk, catalog } = this.options;
    return (this.module ??= importPackage(catalog.location, catalog.facts).catch((error: unknown) => {
      this.module = undefined;
      throw new CallError({
        code: "sdk_unavailable",
        origin: "sdk",
        message: `${sdk.module} failed at import: ${messageOf(error)}`,
        hint: `Install what it lacks, or a version that runs on Node ${process.versions.node}, and restart the server.`,
      });
    }));
  }

  async examine(wanted: ClientSpec | undefined): Promise<Examined> {
    const { wire, catalog, sampleReads } = this.options;
    const planned = await wire.background(() => this.plan(wanted, new Lease(() => undefined)));
    const placing = "placing" in planned && catalog.facts.heldBy === "wire" ? planned.placing : undefined;
    if ((wanted ?? !this.scope.twinned) && placing && planned.plugin?.places)
      return wire.background(() => placing.examine());
    const target = await this.target(wanted);
    // With no secret in sight, a read may set off a search for one, by programs whose requests cannot be stopped.
    const [read] = placing?.holdsSecret ? await sampleReads(wanted) : [];
    const { requests = [] } = read ? await wire.rehearse(() => read.start(target)) : {};
    return { ...target, seen: placing?.judge(requests, target.credential) };
  }

  /** A target, where there is nothing to build. */
  private async plan(wanted: ClientSpec | undefined, lease: Lease): Promise<Target | Planned> {
    const { sdk, catalog, secrets } = this.options;
    const { scope, authOptions } = this;
    if (this.closed) throw new Error("The server is closed.");
    const module = await this.imported();
    trustAddresses(Object.entries(process.env).filter(([name]) => scope.owns(name)));
    const packageName = catalog.location.name;
    const standIn = wanted ? undefined : moduleClient(module, sdk, catalog.facts.clients.length > 0, scope.twinned);
    const spec = wanted ?? standIn?.spec;
    if (!spec) {
      this.holdToAddress();
      return { module, credential: {} };
    }
    const plugin = await this.options.plugin.load().catch((error: unknown) => {
      throw new CallError({ code: "sdk_unavailable", origin: "auth", message: messageOf(error) });
    });
    if (wanted && sdk.instance !== undefined) {
      trustAddresses(sdk.instance);
      return { module, plugin, client: sdk.instance, credential: { source: "instance" } };
    }

    if (!plugin.addresses) this.holdToAddress(spec);
    const order = { sdk, packageName, module, spec, plugin, secrets, scope, authOptions, lease };
    const placing = new Placing({ ...order, existing: standIn?.instance }, { ...this.options, chosen: this.chosen });
    return { placing, module, spec, plugin, standIn };
  }

  /** Whatever the plugin makes of `<NAME>_BASE_URL`, the wire sees that it is not ignored. */
  private holdToAddress(spec?: ClientSpec): void {
    const { sdk, catalog, wire } = this.options;
    const variables = { env: visibleVariables(this.scope, process.env), prefixes: this.scope.prefixes };
    try {
      const address = givenAddress(variables, sdk.options, sdk.clientProperties);
      if (!address) return;
      const base = new BaseUrl(address.value, address.source);
      base.remedy = addressAdvice(sdk.name, catalog.facts.blueprints?.[spec?.blueprint ?? -1] ?? [], address.source);
      wire.holdTo(base);
    } catch (error) {
      // An SDK that sends no HTTP may have an address of another kind.
      if (catalog.facts.heldBy !== "wire") return;
      throw new CallError({ code: "sdk_unavailable", origin: "server", message: messageOf(error) });
    }
  }

  private async build(wanted: ClientSpec | undefined, lease: Lease): Promise<Target> {
    const planned = await this.plan(wanted, lease);
    if (!("placing" in planned)) return planned;
    const { sdk } = this.options;
    const { placing, module, spec, plugin, standIn } = planned;
    const ready = async (): Promise<Target> => {
      const { client, credential } = await placing.build(this.parts.share);
      await building(() => lease.open(client, spec, credential));
      this.debug(`built ${spec.name} (${plugin.name} plugin); credential: ${credential.source ?? "none"}`);
      const replacement: Target["replacement"] = (doubt) => {
        if (doubt) placing.noteRefusal(credential);
        return lease.failed(doubt) ? this.target(wanted) : undefined;
      };
      const admit: Target["admit"] = (id, args) => this.lost.admit(id, args);
      // A ready-made client cannot be built again, so its connections are left alone.
      const life = { replacement, admit, sessions: standIn ? undefined : lease.sessions };
      return { plugin, credential, ...life, ...(standIn ? { module: standIn.module } : { module, client }) };
    };
    // An attempt that hangs must not hold up every later call. The first call's own deadline comes sooner.
    const message = `The ${spec.name} client of ${sdk.name} was not ready within ${sdk.timeoutSeconds} s.`;
    const late = new CallError({ code: "timeout", origin: "sdk", message, hint: "Check its address, and try again." });
    return pTimeout(ready(), { milliseconds: sdk.timeoutSeconds * 1000, message: late });
  }

  private debug(message: string): void {
    const { sdk, log } = this.options;
    outsideWire(() => log.debug(`${sdk.name}: ${message}`));
  }

  private async release(lease: Lease): Promise<void> {
    this.leases.delete(lease);
    await this.options.wire.background(() => lease.close());
  }
}
