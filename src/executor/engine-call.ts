import type { Effect } from "../catalog/operation.js";
import type { SdkSettings } from "../config/settings.js";
import type { CallOptions } from "../contract/call-options.js";

/** What the server's own parts may ask of a call, beyond what its callers can. */
export interface EngineCallOptions extends CallOptions {
  /** Every write is refused, whatever the policy permits. */
  readOnly?: boolean;
  /** A write is previewed, and a read runs. */
  previewsWrites?: boolean;
  /** For a program: the full view, and a list as far as its ceiling, with no regard to the size of a response. */
  whole?: boolean;
  /** Told of a valid, permitted write before it is previewed or sent. What it throws refuses the write. */
  onWrite?: (intent: Intent) => void;
  /** Filled in as the call goes on. */
  trail?: Trail;
}

/** What a call has found out about itself, however far it got. */
export interface Trail {
  id?: string;
  effect?: Effect;
  sdk?: SdkSettings;
  /** Whether a write has begun to leave, so that stopping it would leave its outcome unknown. */
  isWriting?: () => boolean;
}

/** A write, as the user would be asked about it. */
export interface Intent {
  id: string;
  effect: Effect;
  /** The same only for the same operation and arguments. */
  key: string;
  /** Each argument, redacted and shortened. */
  shown: string[];
  needsConfirmation: boolean;
}
