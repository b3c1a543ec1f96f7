import type { Json } from "../catalog/schema.js";
import type { Input } from "./inputs.js";
import type { Changes } from "./page.js";
import type { Seen } from "./seen.js";

export interface Answer {
  /** As the SDK gave it. */
  whole: unknown;
  /** Without its HTTP envelope. */
  payload: unknown;
  headers?: unknown;
  seen?: Seen;
}

/** What paging needs of the executor. */
export interface Source {
  method: string;
  sync: boolean;
  /** Whether the operation may be sent more than once. */
  repeatable: boolean;
  /** The agent's arguments, with the fixed ones. */
  arguments: Record<string, unknown>;
  /** The package's exports. */
  module: unknown;
  signal: AbortSignal;
  inputs: () => Input[];
  /** Whether the operator has fixed this argument, so that paging must leave it alone. */
  isFixed: (path: string) => boolean;
  /** Calls the operation, or its `twin`, with some arguments changed. Null removes one. */
  request: (changes: Changes, twin?: string) => Promise<Answer>;
  /** Whether a failure may be the service turning down the value of this argument. */
  objectsTo: (error: unknown, argument: string) => boolean;
  /** What the service said, if a failure is its turning down the request as it was made. */
  complaintIn: (error: unknown) => string | undefined;
  /** Whether a sibling method continues this one's list. */
  hasSequel: () => boolean;
  /** Counts a request that the SDK makes by itself. */
  paced: <T>(work: () => Promise<T>) => Promise<T>;
  json: (value: unknown) => Json;
  progress: (message: string) => void;
}
