// How much a request looks like a call's own, by the arguments that it holds.
import { type GuardedCall, argumentTexts } from "./guarded-call.js";
import { type Outgoing, unescaped } from "./request.js";

const [MOST_MARKS, MARK_CHARS, BODY_CHARS] = [200, 40, 64_000];

export interface Likeness {
  /** The call's arguments that the request holds. */
  held: string[];
  /** Whether anything speaks for it, or nothing could. */
  isPlausible: boolean;
  score: number;
}

const known = new WeakMap<GuardedCall, string[]>();

export function likeness(call: GuardedCall, request: Outgoing): Likeness {
  const { method, path, query, body } = request;
  const text = `${unescaped(path)} ${unescaped(query)} ${body?.text.slice(0, BODY_CHARS) ?? ""}`;
  const marks = marksOf(call);
  // A short one would be found inside any word.
  const held = marks.filter((mark) => (mark.length > 3 ? text.includes(mark) : new RegExp(`\\b${mark}\\b`).test(text)));
  const verb = call.http ? (call.http.verb === method ? 1 : -1) : verbByEffect(call, method);
  return {
    held,
    isPlausible: held.length > 0 || marks.length === 0 || call.http?.verb === method,
    score: held.length - (marks.length - held.length) / 2 + verb,
  };
}

/** Whether a request holds an argument too long to be there by chance. */
export function holdsArgument(call: GuardedCall, request: Outgoing): boolean {
  return likeness(call, request).held.some((mark) => mark.length > 3);
}

/** Whether a request of `owner`'s holds all of another call's arguments too, as a batch does. */
export function alsoCarries(request: Outgoing, owner: GuardedCall, other: GuardedCall): boolean {
  const [owners, marks] = [marksOf(owner), marksOf(other)];
  if (!marks.some((mark) => mark.length > 3 && !owners.includes(mark))) return false;
  return likeness(other, request).held.length === marks.length;
}

function verbByEffect({ effect }: GuardedCall, method: string): number {
  if (effect === "read") return 0;
  return method === "GET" || (method === "DELETE" && effect !== "destructive") ? -0.25 : 0.25;
}

/** Of each argument, a run of letters and digits, which no encoding changes. */
function marksOf(call: GuardedCall): string[] {
  let marks = known.get(call);
  if (marks) return marks;
  const runs = argumentTexts(call)
    .slice(0, MOST_MARKS)
    .flatMap((text) => text.slice(0, MARK_CHARS).match(/\w+/g)?.slice(0, 4) ?? []);
  known.set(call, (marks = [...new Set(runs)]));
  return marks;
}
