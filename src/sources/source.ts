import type { AuthPlugin } from "../auth/plugin.js";
import type { Catalog } from "../catalog/catalog.js";
import type { ClientSpec, Operation } from "../catalog/operation.js";
import type { SdkSettings } from "../config/settings.js";
import type { Log } from "../log/log.js";
import type { Wire } from "../wire/wire.js";

/** Where an SDK comes from. A source gives a catalog, and the clients on which the executor runs its steps. */
export interface Source {
  openCatalog(sdk: SdkSettings, options: OpenOptions): Promise<Catalog>;
  /** Throws at once if the settings cannot work. What it returns is called at the first call, and loads the rest. */
  connector(options: ConnectOptions): (wire: Wire) => Promise<Clients>;
  /** Throws a `CallError` for arguments that fit the catalog's schema and not the source's own. It sends nothing. */
  checkArguments?(sdk: SdkSettings, operation: Operation, args: Record<string, unknown>): Promise<void>;
}

export interface OpenOptions {
  cacheDir: string;
  /** Whether a missing package may be installed into the cache. */
  install: boolean;
  log: Log;
  /** Ends any install or reflection in progress. */
  signal?: AbortSignal;
  /** Ignore the cached catalog. */
  rebuild?: boolean;
}

export interface ConnectOptions {
  sdk: SdkSettings;
  /** All that are served, this one among them. */
  sdks: SdkSettings[];
  catalog: Pick<Catalog, "location" | "facts">;
  /** Tried before the built-in ones. */
  authPlugins: AuthPlugin[];
  /** Credentials are added here as they are found, so that they are redacted. */
  secrets: Set<string>;
  log: Log;
}

export interface Clients {
  target(spec: ClientSpec | undefined): Promise<Target>;
  close(): Promise<void>;
}

/** What an operation's steps start from. */
export interface Target {
  module: unknown;
  /** Absent for an operation that is one of the module's own functions. */
  client?: unknown;
  plugin?: AuthPlugin;
  credential: CredentialReport;
  /**
   * To be told when a request has failed. If the client is spent (its connection is dead, or its credential was refused
   * and another may be had), gives the target that replaces it.
   */
  replacement?(doubt: Doubt | undefined): Promise<Target> | undefined;
}

/** What a failure says of a client's credential: it was refused, or it may be out of date, as may its address. */
export type Doubt = "refused" | "suspect";

/** What a plugin said of a client's credential. */
export interface CredentialReport {
  source?: string;
  /** What to set, where there is none. */
  missing?: string;
}
