import type { Prompt } from "./prompts.js";
import type { ToolDefinition } from "./tool-definition.js";

/** The configuration once file, environment, flags and code are merged, validated and given defaults. */
export interface Settings {
  sdks: SdkSettings[];
  mode: "auto" | "direct" | "search";
  view?: "full" | "brief";
  programs: false | { timeoutSeconds: number; maxCalls: number; maxMemoryMb: number };
  dryRun: boolean | "writes";
  /** An absolute path. The file need not exist. */
  enhancements: string;
  /** Where replicas count their requests together. */
  redisUrl?: string;
  prompts?: Prompt[];
  confirm?: false | "destructive" | "writes";
  /** An absolute path. */
  auditLog?: string;
  redact?: { fields?: string[]; exempt?: string[] };
  /** Absent: the default applies, and a call's `limit` may go past it. */
  maxPaginationItems?: number;
  maxResponseChars: number;
  /** Whether a missing package may be installed into the cache. */
  install: boolean;
  cacheDir: string;
  /** Remote descriptions are checked for change before they are served. */
  fresh?: boolean;
  /** The config file in use, if any. */
  file?: string;
}

export interface SdkSettings {
  name: string;
  /** For an API description, its address as messages show it. */
  module: string;
  /** An absolute path or a URL. */
  openapi?: string;
  /** The endpoint's URL. */
  graphql?: string;
  /** An absolute path or a URL, read in place of introspection. */
  schema?: string;
  baseUrl?: string;
  headers?: Record<string, string>;
  /** The folders from which `module` is resolved, in order, before sdk2mcp's own dependencies. */
  resolveFrom: string[];
  client?: string[];
  /** A client already built. From code only. */
  instance?: unknown;
  /** Hand-written tools, served in place of a module. */
  tools?: ToolDefinition[];
  /** Why the SDK cannot be served, when the config alone shows it: a variable in its options is unset. */
  unavailable?: string;
  options: Record<string, unknown>;
  clientProperties?: Record<string, unknown>;
  /** Absent: detected. `auth: aws` in a file arrives as `{plugin: "aws"}`. */
  auth?: { plugin: string; [option: string]: unknown };
  /** Absent: everything. */
  allowPatterns?: string[];
  denyPatterns: string[];
  allowMutating: boolean | string[];
  allowSensitive: string[];
  /** Absent: any host but one that an argument supplies. In lower case. */
  allowedHosts?: string[];
  allowInferredReads: boolean;
  effects: Record<string, "read" | "write" | "destructive">;
  fixedArguments: Record<string, Record<string, unknown>>;
  descriptions: Record<string, string>;
  /** By pattern. `false` turns paging off. */
  pagination: Record<string, PagingRule | false>;
  rateLimit: { perMinute?: number; perHour?: number; perDay?: number };
  /** Adds to the general rules. */
  redact?: Settings["redact"];
  /** In place of the general setting. */
  confirm?: Settings["confirm"];
  maxConcurrency: number;
  maxBodyMb: number;
  timeoutSeconds: number;
  maxRetries: number;
}

/** How an operation pages, in the operator's words. Fields, and arguments inside an object, are dotted paths. */
export interface PagingRule {
  style: "token" | "link" | "last_id" | "page" | "offset";
  /** The argument that takes the token, id, page number or offset. */
  argument?: string;
  /** The field that holds the next token, the next URL or the last id. */
  next?: string;
  /** The field that holds the items. */
  items?: string;
  /** The field that says whether another page follows. */
  more?: string;
  /** The field that holds the number of items in all. */
  total?: string;
  /** The field of an item that `last_id` sends. */
  id?: string;
  firstPage?: number;
  /** The argument that sets the size of a page. */
  size?: string;
  maxSize?: number;
}
