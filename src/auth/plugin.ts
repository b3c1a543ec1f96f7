import type { ClientSpec, Effect } from "../catalog/operation.js";

/** What only an SDK family knows: where its credential comes from, and how its client is built. */
export interface AuthPlugin {
  /** As written after `auth:` in the config. */
  name: string;
  /** Whether to serve this package when the config names no plugin. Without it, the plugin is used only by name. */
  matches?(packageName: string): boolean;
  /**
   * Returns the client, or a promise of it. It runs at the first call, and again after it has thrown. What it throws
   * reaches the agent as an `auth` error, so the message should say what to set.
   */
  createClient(context: AuthContext): unknown;
  /** @internal Whether the wire may find a better place for the credential than the plugin did. */
  places?: true;
  /** @internal What to call in place of an operation's last method. */
  methodFor?(owner: unknown, name: string, call: MethodCall): ((...parameters: unknown[]) => unknown) | undefined;
  /** @internal Whether it sees to `<NAME>_BASE_URL` by itself, so that the wire need not hold the SDK to it. */
  addresses?: true;
  /** Returns the parameters to pass to an operation's last method, in place of `call.parameters`. */
  adjustCall?(call: OutgoingCall): unknown[] | Promise<unknown[]>;
}

export interface AuthContext {
  /** The SDK's name in the config, such as `github`. */
  sdk: string;
  /** The name in the package's package.json. */
  packageName: string;
  /** The package's exports. */
  module: unknown;
  /** The client that is wanted, with the declared parameters of its constructor. */
  client: ClientSpec;
  /** The class or factory that `client` describes. */
  exported: unknown;
  /** The SDK's `options` in the config. */
  options: Readonly<Record<string, unknown>>;
  /** The keys beside `plugin` under `auth` in the config. */
  authOptions: Readonly<Record<string, unknown>>;
  /** The environment, without the credentials of the other SDKs that are served. */
  env: Readonly<Record<string, string | undefined>>;
  /** @internal No write is permitted. */
  readOnly?: boolean;
  /** What this SDK's variables begin with, best first: `["BILLING", "STRIPE"]`. */
  prefixes: readonly string[];
  /**
   * Builds the client. Options are bound to the constructor's parameters by name; the rest joins its options object.
   * The SDK's own retries are turned off, where it declares an option for that and `options` leave it unset.
   */
  construct(options: Readonly<Record<string, unknown>>): Promise<unknown>;
  /** Says where the credential came from, such as `GITHUB_TOKEN`. Never the credential itself. */
  reportSource(source: string): void;
  /** Says that the client has no credential, and what to set. An agent hears it when the service turns a call away. */
  reportMissing(advice: string): void;
  /** Names a value that must never appear in output. It can be called later too, as when a token is refreshed. */
  registerSecret(value: string): void;
  /** Says that the credential does not last. Once it has expired, `createClient` runs again. */
  renewWhen(renewal: Renewal): void;
}

/** @internal */
export interface MethodCall {
  module: unknown;
  /** How many items the caller wants, of an answer that no cursor can continue. */
  limit?: number;
  /** Says that the answer is not whole. */
  cut: (hint: string) => void;
}

export interface Renewal {
  /** Asked before each call. */
  expired(): boolean;
  /** Told when the service answers 401. If `expired` is true after it, a read is made once more. */
  rejected?(): void;
}

export interface OutgoingCall {
  /** The operation's id without the SDK's name, such as `rest.issues.get`. */
  path: string;
  effect: Effect;
  /** The agent's flat arguments, validated and coerced. */
  arguments: Readonly<Record<string, unknown>>;
  /** What the method is about to be given. */
  parameters: unknown[];
  client: unknown;
  /** The package's exports. */
  module: unknown;
  /** Aborts when the call times out or is cancelled. */
  signal: AbortSignal;
}
