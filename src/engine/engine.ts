import type { Effect } from "../catalog/operation.js";
import type { SdkSettings } from "../config/settings.js";
import type { Result } from "../contract/result.js";
import type { EngineCallOptions } from "../executor/engine-call.js";
import type { Log } from "../log/log.js";
import type { Gap } from "./missing-descriptions.js";
import type { SdkReport } from "./sdk-report.js";
import type { Progress } from "./waiting.js";
import type { Permitted } from "./policy-summary.js";

/** An operation as policy sees it. */
export interface Listing {
  id: string;
  effect: Effect;
  sensitive: boolean;
  allowed: boolean;
  /** Why it has this effect and, if it is denied, the config line that would permit it. */
  reason: string;
  paginated: boolean;
  summary: string;
}

/** Enough to choose a mode and list the search tools. On a warm start it is known without reading any entries. */
export interface Overview {
  sdks: { name: string; permitted: number; unavailable?: string }[];
  writesPermitted: boolean;
}

/** Marks a request as an agent's, whose next step is likely to be a call, and which would rather not wait. */
export interface Agent {
  onProgress?: Progress;
}

/** A permitted operation, as a tool of its own. */
export interface DirectTool {
  id: string;
  effect: Effect;
  description: string;
  paginated: boolean;
  /** Portable JSON Schema, without the call options. */
  inputSchema: Record<string, unknown>;
  outputSchema?: Record<string, unknown>;
}

/** The one road to the SDKs. MCP tools, commands and the library are thin layers over it. */
export interface Engine {
  /** Resolves once every SDK's catalog is open or has failed. Never rejects. */
  overview(): Promise<Overview>;
  /** Of the SDKs that are ready, once one is. */
  overviewSoFar(): Promise<Overview & { unread: SdkSettings[] }>;
  /** The least that one SDK will permit, if that is known while it is still being read. It may never resolve. */
  foreseen(): Promise<Permitted>;
  list(): Promise<Listing[]>;
  /** Of every SDK, or of the one that is named. */
  directTools(sdk?: string): Promise<DirectTool[]>;
  gaps(): Promise<Gap[]>;
  /** With `probe`, each SDK's client is built to see where its credential comes from and goes. `live` makes one read. */
  reports(options?: { probe?: boolean; live?: boolean }): Promise<SdkReport[]>;
  search(query: string, options?: { sdk?: string; limit?: number }, agent?: Agent): Promise<Result>;
  describe(operation: string, path?: string, agent?: Agent): Promise<Result>;
  /** Never rejects. */
  call(operation: string, args: unknown, options?: EngineCallOptions): Promise<Result>;
  /** Both hide the credentials that the engine holds. */
  log: Log;
  redact(text: string): string;
  close(): Promise<void>;
}
