import type { Effect, Operation } from "../catalog/operation.js";
import type { Leaf } from "../safety/guards/leaves.js";

/** What the wire is told of a call, to hold its requests to. */
export interface GuardedCall extends Pick<Operation, "path" | "http" | "posts" | "routedBy"> {
  id: string;
  effect: Effect;
  /** It is the operator's `effects` that call it a read. */
  declared: boolean;
  args: Readonly<Record<string, unknown>>;
  /** Each value among the arguments, noted before the SDK can change them. */
  leaves: Leaf[];
  /** Whether the operation's types name a key within the arguments. */
  declares: (key: string) => boolean;
}

const known = new WeakMap<Leaf[], string[]>();

/** Each string and number among a call's arguments, as text. */
export function argumentTexts({ leaves }: GuardedCall): string[] {
  let texts = known.get(leaves);
  if (!texts) known.set(leaves, (texts = leaves.flatMap(({ value }) => (isText(value) ? [String(value)] : []))));
  return texts;
}

function isText(value: unknown): value is string | number | bigint | URL {
  return ["string", "number", "bigint"].includes(typeof value) || value instanceof URL;
}
