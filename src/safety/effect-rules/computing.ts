// Synchronous functions of a package that does no I/O.
import { DESTRUCTIVE_VERBS, SURE_WRITES } from "../effect-words.js";
import { read, type Subject, type Verdict } from "./evidence.js";
import { writeWord } from "./names.js";

/** In a package that only computes, these build a new value from their arguments. */
const ARITHMETIC =
  /^(?:add|set|unset|merge|append|prepend|replace|insert|push|pop|shift|unshift|take|clone|copy|move|start|stop|join|apply|make|generate|increment|decrement|assign|toggle|mark|escape|ensure|pin)$/;

export function onlyComputes({ computes, onClient, answers, name, parts, inputs }: Subject): Verdict | undefined {
  if (!computes || onClient || !answers) return undefined;
  const word = writeWord(name);
  // `remove(array, …)` works on what it is given; `deleteUser(id)` does not.
  const [first] = inputs.values();
  const givenData =
    first !== undefined &&
    (first.anyOf ?? [first]).some((one) => one.type !== "string" && one.type !== "number" && one.type !== "null");
  const isNoun =
    word === undefined ||
    parts[1] === "of" ||
    !(SURE_WRITES.has(word) || DESTRUCTIVE_VERBS.has(word) || parts.length > 1);
  const builds =
    ARITHMETIC.test(word ?? "") && (givenData || first?.type === "number" || (parts.length === 1 && inputs.size > 0));
  const harmless =
    isNoun ||
    builds ||
    first?.type === "array" ||
    first?.anyOf?.[0]?.type === "array" ||
    (givenData && parts.length === 1 && !/^(?:create|save|send|write|delete)$/.test(word));
  return harmless ? read("it only computes: it is synchronous, and its package does no I/O") : undefined;
}

export function computesOnClient({ computes, answers }: Subject): Verdict | undefined {
  return computes && answers ? read("it only computes: it is synchronous, and its package does no I/O") : undefined;
}
