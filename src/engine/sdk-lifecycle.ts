import { existsSync } from "node:fs";
import type { AuthPlugin } from "../auth/plugin.js";
import { secretsIn } from "../auth/secrets.js";
import { type Catalog, CatalogDamaged } from "../catalog/catalog.js";
import type { SdkSettings, Settings } from "../config/settings.js";
import type { CallError } from "../contract/call-error.js";
import type { Counters } from "../executor/limits/rate-limit.js";
import type { Connection, ServedSdk } from "../executor/served-sdk.js";
import type { Log } from "../log/log.js";
import { Policy } from "../safety/policy.js";
import { chooseSource } from "../sources/choose-source.js";
import type { ConnectOptions, OpenOptions } from "../sources/source.js";
import { messageOf } from "../values/shapes.js";
import { Background } from "./background.js";
import { type Permitted, type Summary, permittedAmong, summarize } from "./policy-summary.js";

export interface OpenSdk extends ServedSdk {
  summary: Summary;
  /** Loads what a first call would. It fetches no credential, and lets no request go. Never rejects. */
  preload(): Promise<void>;
}

export interface UnavailableSdk {
  settings: SdkSettings;
  /** What went wrong, and what to install or set. */
  unavailable: string;
}

/** What all of an engine's SDKs share. */
export interface Surroundings {
  settings: Settings;
  log: Log;
  authPlugins: AuthPlugin[];
  /** The credentials that plugins have registered. */
  secrets: Set<string>;
  /** Aborts when the engine closes, which ends any reflection or install still running. */
  closing: AbortSignal;
  counters?: Counters;
  /** Told of a request that was refused outside any call. */
  onStray: (sdk: SdkSettings, refusal: CallError) => void;
}

/** One configured SDK, from the opening of its catalog to the closing of its clients. */
export class Sdk {
  /** Never rejects. Replaced when the catalog is rebuilt. */
  state: Promise<OpenSdk | UnavailableSdk>;
  /** Whether its first opening is over, well or badly. */
  isRead = false;
  private foresee: (least: Permitted) => void = () => undefined;
  /** The least that it will permit. Resolves only if that is known before its catalog is whole. */
  readonly foreseen = new Promise<Permitted>((resolve) => (this.foresee = resolve));
  private catalog?: Catalog;
  private connection?: Promise<Connection>;
  private readonly background: Background;
  private damaged = false;
  private closed = false;

  constructor(
    readonly settings: SdkSettings,
    private readonly surroundings: Surroundings,
  ) {
    for (const written of [
      settings.options,
      settings.auth,
      settings.clientProperties,
      settings.headers,
      settings.openapi,
      settings.graphql,
      settings.schema,
      settings.baseUrl,
    ]) {
      for (const secret of secretsIn(written)) surroundings.secrets.add(secret);
    }
    this.background = new Background((error) => surroundings.log.debug(`${settings.name}: ${messageOf(error)}`));
    this.state = this.open(false).finally(() => (this.isRead = true));
  }

  /** Starts a rebuild if reading the catalog has failed. */
  repair(): void {
    if (!this.damaged || this.closed) return;
    this.surroundings.log.warn(`${this.settings.name}: the cached catalog is damaged. Building it again.`);
    this.state = this.open(true);
  }

  async close(): Promise<void> {
    this.closed = true;
    this.releaseCatalog();
    await this.background.end();
    const connection = await this.connection;
    // The guard stays until the clients have sent whatever they send as they close.
    await connection?.clients.close().finally(() => connection.wire.close());
  }

  private async open(rebuild: boolean): Promise<OpenSdk | UnavailableSdk> {
    const { settings } = this;
    const { log, closing, secrets, settings: general } = this.surroundings;
    this.releaseCatalog();
    try {
      if (settings.unavailable) throw new Error(settings.unavailable);
      const { cacheDir, install, fresh, sdks } = general;
      const inBackground: OpenOptions["inBackground"] = (work) => this.background.add(work);
      const foresee: OpenOptions["foresee"] = (entries) => this.foresee(permittedAmong(entries, new Policy(settings)));
      const options = { cacheDir, install, fresh, sdks, secrets, log, rebuild, inBackground, foresee, signal: closing };
      this.catalog = await chooseSource(settings).openCatalog(settings, options);
      if (this.closed) throw new Error("The server is closed.");
      const open = this.serve(await this.described(this.watched(this.catalog)));
      for (const warning of [...open.catalog.facts.notices, ...open.summary.warnings]) {
        if (!rebuild) log.warn(`${settings.name}: ${warning}`);
      }
      return open;
    } catch (error) {
      if (error instanceof CatalogDamaged && !rebuild) return this.open(true);
      this.releaseCatalog();
      if (!this.closed) log.warn(`${settings.name} is unavailable. ${messageOf(error)}`);
      return { settings, unavailable: messageOf(error) };
    }
  }

  /** With the descriptions that `enhance` wrote. They are only text, so a file that cannot be read stops nothing. */
  private async described(catalog: Catalog): Promise<Catalog> {
    const { log, settings } = this.surroundings;
    if (!existsSync(settings.enhancements)) return catalog;
    const { enhanced, loadEnhancements } = await import("../catalog/enhanced.js");
    try {
      return enhanced(catalog, this.settings.name, loadEnhancements(settings.enhancements, settings.cacheDir));
    } catch (error) {
      log.warn(`${this.settings.name}: served without its added descriptions. ${messageOf(error)}`);
      return catalog;
    }
  }

  private serve(catalog: Catalog): OpenSdk {
    const { settings } = this;
    const { log, secrets, counters, authPlugins, settings: general } = this.surroundings;
    const source = chooseSource(settings);
    const { sdks, cacheDir } = general;
    const sampleReads: ConnectOptions["sampleReads"] = async (client) =>
      (await import("./sample-reads.js")).sampleReads(open, client);
    const makeClients = source.connector({
      sdk: settings,
      sdks,
      catalog,
      cacheDir,
      authPlugins,
      secrets,
      log,
      sampleReads,
    });
    const policy = new Policy(settings);
    const connection = (): Promise<Connection> => {
      if (this.closed) return Promise.reject(new Error("The server is closed."));
      return (this.connection ??= import("./connect.js").then(({ connect }) =>
        connect(settings, catalog, makeClients, this.surroundings),
      ));
    };
    const open: OpenSdk = {
      settings,
      source,
      catalog,
      policy,
      summary: summarize(settings, catalog, policy, general.cacheDir),
      connection: () => connection().then((made) => (made.wire.letGo(), made)),
      preload: () =>
        connection()
          .then(({ clients }) => clients.preload?.())
          // The call that needs it will meet the same fault, and report it.
          .catch((error: unknown) => log.debug(`${settings.name}: not loaded ahead of a call. ${messageOf(error)}`)),
      counters,
    };
    return open;
  }

  /** Notes damage as it is met, because a search reads many catalogs and the error does not say which. */
  private watched(catalog: Catalog): Catalog {
    const watch =
      <A extends unknown[], R>(read: (...parameters: A) => R) =>
      (...parameters: A): R => {
        // Work that began before a rebuild must not read the closed file.
        if (this.catalog !== catalog) throw new CatalogDamaged(`The catalog of ${this.settings.name} is closed.`);
        try {
          return read(...parameters);
        } catch (error) {
          this.damaged ||= error instanceof CatalogDamaged;
          throw error;
        }
      };
    return {
      ...catalog,
      entries: watch(() => catalog.entries()),
      operation: watch((position: number) => catalog.operation(position)),
      sharedType: watch((ref: number) => catalog.sharedType(ref)),
      skipped: watch(() => catalog.skipped()),
      attached: watch(() => catalog.attached()),
      termsNear: watch((term: string) => catalog.termsNear(term)),
    };
  }

  private releaseCatalog(): void {
    this.catalog?.close();
    this.catalog = undefined;
    this.damaged = false;
  }
}

export function isOpen(sdk: OpenSdk | UnavailableSdk): sdk is OpenSdk {
  return !("unavailable" in sdk);
}
