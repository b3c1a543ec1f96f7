import type { PagingRule } from "./settings.js";

/** The configuration as written in code. A file has the same keys, in camelCase or snake_case. */
export interface Config {
  /** A string is a module with every default. */
  sdks?: (string | SdkConfig)[];
  /** `auto` lists one tool per operation up to 40 permitted operations, and the search tools above that. */
  mode?: "auto" | "direct" | "search";
  /** The view of a call that names none. `brief` keeps what a person would put in a table. */
  view?: "full" | "brief";
  /** The limits of a program, or `false` for no programs. */
  programs?: boolean | { timeoutSeconds?: number; maxCalls?: number; maxMemoryMb?: number };
  /** `true`: nothing is sent. `"writes"`: reads run, and writes are previewed. */
  dryRun?: boolean | "writes";
  /** MCP prompts, as a list or by name. `{{name}}` in a template is a variable, required unless it has a default. */
  prompts?: (PromptConfig & { name: string })[] | Record<string, string | PromptConfig>;
  /** The file of descriptions that `sdk2mcp enhance` writes. Default: `sdks.enhanced.yaml`. */
  enhancements?: string;
  /** Where replicas count their requests together, for `rateLimit`. */
  redisUrl?: string;
  /** Which calls the user must agree to. */
  confirm?: false | "destructive" | "writes";
  /** A file that gets one redacted JSON line per call. */
  auditLog?: string;
  /** Globs on field names: more to hide, and ones that are no secret. */
  redact?: { fields?: string | string[]; exempt?: string | string[] };
  maxPaginationItems?: number;
  maxResponseChars?: number;
  /** Whether a missing package may be installed into the cache. */
  install?: boolean;
  cacheDir?: string;
  /** The file that `loadConfig` read. */
  file?: string;
}

export interface SdkConfig {
  /** A package (`stripe`, `@aws-sdk/client-s3@3`), a built-in (`node:os`) or a local path (`./my-client`). */
  module?: string;
  /** In place of `module`: an OpenAPI or Swagger document, as a file or a URL. */
  openapi?: string;
  /** In place of `module`: the URL of a GraphQL endpoint. */
  graphql?: string;
  /** With `graphql`: SDL or introspection JSON, as a file or a URL. By default the endpoint is asked. */
  schema?: string;
  /** With `openapi`: the service's address. By default the document's server, else the origin that it came from. */
  baseUrl?: string;
  /** With `openapi` or `graphql`: sent with each request to the service. */
  headers?: Record<string, string | number | boolean>;
  /** The first part of each operation's id. By default it comes from the module. */
  name?: string;
  /** An exported class, factory or `Class.staticFactory`, or several. By default it is inferred. */
  client?: string | string[];
  /** A client already built. */
  instance?: unknown;
  /** The folders from which `module` is resolved. By default, the working directory. */
  resolveFrom?: string[];
  /** Bound to the constructor's parameters by name; the rest joins its options object. */
  options?: Record<string, unknown>;
  /** Set on the client once it is built, by dotted path: `{"api.baseUrl": url}`. A method is called with the value. */
  clientProperties?: Record<string, unknown>;
  /** A plugin's name or module, `"none"`, or a plugin with its options. By default it is detected. */
  auth?: string | { plugin: string; [option: string]: unknown };
  allowPatterns?: string | string[];
  denyPatterns?: string | string[];
  /** `true`, or patterns for the writes to permit. */
  allowMutating?: boolean | string | string[];
  /** Patterns for the operations that may return or mint credentials. */
  allowSensitive?: string | string[];
  /** When set, the SDK's HTTP requests go nowhere else: `api.acme.com`, `*.cdn.acme.com`, `localhost:8080`. */
  allowedHosts?: string | string[];
  /** `false` permits only the reads that the wire can hold to. */
  allowInferredReads?: boolean;
  effects?: Record<string, "read" | "write" | "destructive">;
  /** By pattern: arguments that are always supplied, and that an agent cannot override. */
  fixedArguments?: Record<string, Record<string, unknown>>;
  descriptions?: Record<string, string>;
  /** By pattern: how to page where detection does not tell, or `false` for no paging. The style is `token` by default. */
  pagination?: false | Record<string, Partial<PagingRule> | false>;
  rateLimit?: { perMinute?: number; perHour?: number; perDay?: number };
  /** Adds to the general rules. */
  redact?: Config["redact"];
  /** In place of the general setting. */
  confirm?: Config["confirm"];
  /** The most requests in flight at once. The rest wait their turn. */
  maxConcurrency?: number;
  /** The most megabytes that the SDK may download for one response. */
  maxBodyMb?: number;
  timeoutSeconds?: number;
  maxRetries?: number;
}

interface PromptConfig {
  description?: string;
  template: string;
  /** A string is the variable's description. */
  variables?: Record<string, string | { description?: string; default?: string }>;
}
