import type { AuthPlugin } from "../auth/plugin.js";
import type { Catalog } from "../catalog/catalog.js";
import type { ClientSpec, Entry, Operation } from "../catalog/operation.js";
import type { SdkSettings } from "../config/settings.js";
import type { Log } from "../log/log.js";
import type { Sessions } from "../wire/sessions/sessions.js";
import type { Wire } from "../wire/wire.js";

/** Where an SDK comes from. A source gives a catalog, and the clients on which the executor runs its steps. */
export interface Source {
  openCatalog(sdk: SdkSettings, options: OpenOptions): Promise<Catalog>;
  /** Throws at once if the settings cannot work. What it returns is called at the first call, and loads the rest. */
  connector(options: ConnectOptions): (wire: Wire) => Promise<Clients>;
  /** Throws a `CallError` for arguments that fit the catalog's schema and not the source's own. It sends nothing. */
  checkArguments?(
    sdk: SdkSettings,
    operation: Operation,
    args: Record<string, unknown>,
    checking: Checking,
  ): Promise<void>;
}

export interface Checking {
  catalog: Catalog;
  /** Whether redaction goes by this name of a field. */
  hides: (name: string) => boolean;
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
  /** May be told, once, some of the entries of a catalog that is still being built. */
  foresee?: (entries: Entry[]) => void;
  /** Check a remote description for change now, not in the background. */
  fresh?: boolean;
  /** Runs work that nothing waits for. It is given a moment to end when the server closes. */
  inBackground?(work: (signal: AbortSignal) => Promise<void>): void;
  /** For a source that signs in to get its catalog. See `ConnectOptions`. */
  sdks?: SdkSettings[];
  secrets?: Set<string>;
}

export interface ConnectOptions {
  sdk: SdkSettings;
  /** All that are served, this one among them. */
  sdks: SdkSettings[];
  catalog: Pick<Catalog, "key" | "location" | "facts" | "attached">;
  cacheDir: string;
  /** Permitted reads of a client, for a rehearsal. */
  sampleReads: (client: ClientSpec | undefined) => Promise<SampleRead[]>;
  /** Tried before the built-in ones. */
  authPlugins: AuthPlugin[];
  /** Credentials are added here as they are found, so that they are redacted. */
  secrets: Set<string>;
  log: Log;
}

export interface Clients {
  target(spec: ClientSpec | undefined): Promise<Target>;
  /** Loads code that a first call would wait for. It builds no client, and so reads no credential. */
  preload?(): Promise<void>;
  /** What the `sql.*` operations run on. `driver` names a family. */
  database?(driver: string, spec: ClientSpec | undefined): Promise<Target>;
  /** Builds the client, and rehearses a read on it. */
  examine?(spec: ClientSpec | undefined): Promise<Examined>;
  close(): Promise<void>;
}

/** What an operation's steps start from. */
export interface Target {
  module: unknown;
  /** Absent for an operation that is one of the module's own functions. */
  client?: unknown;
  plugin?: AuthPlugin;
  credential: CredentialReport;
  /** The connections that the client holds. Absent where it talks HTTP, or was not built here. */
  sessions?: Sessions;
  /** Throws a `CallError` if the call would go on with a session that has been lost. */
  admit?(id: string, args: Record<string, unknown>): void;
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

export interface Examined extends Pick<Target, "plugin" | "credential"> {
  seen?: Sighting;
  /** The read that showed it. */
  read?: SampleRead;
}

/** A read with made-up arguments. */
export interface SampleRead {
  id: string;
  args: Record<string, unknown>;
  /** To be run only in a rehearsal: it passes no rate limit and leaves no audit line. */
  start(target: Target): Promise<void>;
}

/** What a request showed. */
export interface Sighting {
  host: string;
  /** How it carries the credential, if it does: `a bearer token`. */
  sends?: string;
  /** It has only one half of a pair, such as a password without its user. */
  half?: true;
  /** Its body could not be read, and may hold the credential. */
  unread?: true;
  /** It is not bound for the address that was given. */
  astray?: true;
  /** The key of its origin. */
  origin: string;
  /** It asks for a token, so the service may be elsewhere. */
  signsIn?: true;
  /** It has a signature that may cover its address. */
  signed?: true;
  /** How it comes to be bound for the base URL, where the wire moves it there. */
  moved?: string;
  /** What to do about a credential that is set and not sent, or an address that is not used. */
  problem?: string;
}
