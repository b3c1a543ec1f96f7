import type { Effect } from "../../catalog/operation.js";
import type { Schema, SharedTypes } from "../../catalog/schema.js";
import { DESTRUCTIVE_VERBS } from "../effect-words.js";

/** What reflection could learn about an operation without calling it. */
export interface Evidence {
  path: string[];
  /** The names of the calls in its chain, its own last. */
  calls: string[];
  /** The docs of each overload. */
  docs: string[];
  /** The HTTP verbs that its source can send. */
  verbs: string[];
  route?: string;
  /** Where its source sends a POST: routes, or the names of remote procedures. */
  posts: string[];
  /** A method named as a write through which it sends a request. */
  writesThrough?: string;
  /** All that it asks of the SDK is other reads. */
  delegatesReads: boolean;
  /** The arguments that its source uses as a request's address or verb. */
  steering: string[];
  /** An earlier call of its chain whose source sends a write. */
  writingStep?: string;
  /** The arguments of the earlier calls of its chain. */
  stepInputs: string[];
  /** Its object has both a `get` and a `post`, as an HTTP client does. */
  besideVerbs: boolean;
  /** Its object has Redis's commands as methods. */
  besideRedis: boolean;
  /** The SDK sends everything by POST, so that verb shows nothing. */
  rpc: boolean;
  /** The SDK talks HTTP, so the wire holds a read to its word. */
  onWire: boolean;
  /** The kind of GraphQL operation that its source sends. */
  graphql?: "query" | "mutation";
  inputs: Map<string, Schema>;
  sharedType: SharedTypes;
  /** The inputs that some overload requires. */
  required: Set<string>;
  /** An argument that is a path on this machine. */
  localPath?: string;
  usesFiles: boolean;
  /** The SDK talks to a service. */
  remote: boolean;
  /** It is synchronous, in a package that does no I/O. */
  computes: boolean;
  onClient: boolean;
  /** It returns something. */
  answers: boolean;
}

export interface Verdict {
  effect: Effect;
  evidence: string;
  routedBy?: string;
}

/** The evidence, with the operation's name and its words from the verb on. */
export type Subject = Evidence & { name: string; parts: string[]; verb: string };
export type Rule = (subject: Subject) => Verdict | undefined;

export const read = (evidence: string): Verdict => ({ effect: "read", evidence });
export const write = (evidence: string): Verdict => ({ effect: "write", evidence });
export const byWord = (word: string, evidence: string): Verdict => ({
  effect: DESTRUCTIVE_VERBS.has(word) ? "destructive" : "write",
  evidence,
});

export function onlyGets({ verbs }: Evidence): boolean {
  return verbs.length > 0 && verbs.every((verb) => verb === "GET" || verb === "HEAD" || verb === "OPTIONS");
}
