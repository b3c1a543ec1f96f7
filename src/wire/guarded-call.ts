import type { Effect, Operation } from "../catalog/operation.js";
import type { Leaf } from "../safety/guards/leaves.js";

/** What the wire is told of a call, to hold its requests to. */
export interface GuardedCall extends Pick<Operation, "path" | "http" | "posts" | "routedBy"> {
  id: string;
  effect: Effect;
  /** It is the operator's `effects` that call it a read. */
  declared: boolean;
  args: Readonly<Record<string, unknown>>;
  /** Each value among the arguments of a read with no HTTP in sight, noted before the SDK can change them. */
  leaves: Leaf[];
  /** Whether the operation's types name a key within the arguments. */
  declares: (key: string) => boolean;
}

const MOST_DEPTH = 64;
const known = new WeakMap<object, string[]>();

/** Each string and number among a call's arguments, as text. */
export function argumentTexts({ args }: GuardedCall): string[] {
  let texts = known.get(args);
  if (!texts) known.set(args, (texts = [...textsIn(args, 0)]));
  return texts;
}

function* textsIn(value: unknown, depth: number): Generator<string> {
  if (typeof value === "string") return yield value;
  if (typeof value === "number" || typeof value === "bigint" || value instanceof URL) return yield String(value);
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || depth > MOST_DEPTH) return;
  if (value instanceof Map || value instanceof Set || Array.isArray(value)) {
    for (const inner of value.values()) yield* textsIn(inner, depth + 1);
  } else if (Object.getPrototypeOf(value) === Object.prototype) {
    for (const inner of Object.values(value)) yield* textsIn(inner, depth + 1);
  }
}
