import type { Catalog } from "../catalog/catalog.js";
import type { Entry } from "../catalog/operation.js";
import type { SdkSettings } from "../config/settings.js";
import type { Policy } from "../safety/policy.js";
import type { Clients, Source } from "../sources/source.js";
import type { Wire } from "../wire/wire.js";
import type { Counters } from "./limits/rate-limit.js";

/** What a call needs of its SDK. */
export interface ServedSdk {
  settings: SdkSettings;
  source: Source;
  catalog: Catalog;
  policy: Policy;
  /** Where requests are counted, if not in this process's memory. */
  counters?: Counters;
  connection(): Promise<Connection>;
}

/** An SDK's clients and the guard on their requests. Both come at its first call. */
export interface Connection {
  clients: Clients;
  wire: Wire;
}

/** An operation, by its place in its SDK's catalog. */
export interface Located {
  sdk: ServedSdk;
  entry: Entry;
  position: number;
}
