export interface CallOptions {
  /** A JMESPath expression, applied to `data` after redaction. */
  select?: string;
  /** `brief` keeps what a person would put in a table. The default is the config's `view`, or `full`. */
  view?: "full" | "brief";
  limit?: number;
  cursor?: string;
  dryRun?: boolean;
  signal?: AbortSignal;
  /** Told how a long call is going: its pages, polls and retries. */
  onProgress?: (message: string) => void;
  /**
   * Asks the user, where the config's `confirm` calls for it. `key` is the same only for the same operation and
   * arguments. Without this, such a call is denied.
   */
  confirm?: (question: { message: string; key: string }) => boolean | Promise<boolean>;
}

export interface RunOptions extends Pick<CallOptions, "signal" | "onProgress" | "confirm"> {
  /** Without it, every write is refused. */
  write?: boolean;
  /** Reads run, and each write is listed and not sent. */
  dryRun?: boolean;
}
