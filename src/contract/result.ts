import type { Effect } from "../catalog/operation.js";

export type ErrorCode =
  | "unknown_operation"
  | "invalid_arguments"
  | "denied"
  | "auth"
  | "not_found"
  | "rate_limited"
  | "timeout"
  | "outcome_unknown"
  | "sdk_unavailable"
  | "sdk_error";

export interface ResultError {
  code: ErrorCode;
  message: string;
  /** The agent's next step. */
  hint?: string;
  origin: "policy" | "arguments" | "auth" | "sdk" | "server";
  status?: number;
  /** The service's or the system's own name for the error, such as `NoSuchKey`. */
  reason?: string;
  /** How long to wait before calling again, where that is known. */
  retryAfterSeconds?: number;
}

/** The one object that every tool, command and library call answers with. */
export interface Result {
  data?: unknown;
  page?: { count: number; nextCursor?: string };
  rest?: Record<string, unknown>;
  truncated?: { hint: string };
  /** Each stands in `data` as `{image: POSITION}`. Over MCP they are sent as image content instead. */
  images?: { mimeType: string; base64: string }[];
  /** Something that the agent should know and that is no error. */
  notice?: string;
  dryRun?: true;
  operation?: string;
  effect?: Effect;
  arguments?: Record<string, unknown>;
  error?: ResultError;
  /** Of a program: how many calls it made, what it logged, and its writes in order. */
  calls?: number;
  logs?: string[];
  writes?: WriteRecord[];
}

export interface WriteRecord {
  operation: string;
  /** `ok`, `dry_run`, or the error's code. */
  outcome: string;
  /** In a dry run. */
  arguments?: Record<string, unknown>;
}
