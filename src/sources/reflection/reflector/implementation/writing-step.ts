import { ts } from "ts-morph";
import { startsWithReadVerb } from "../../../../safety/effect-words.js";
import type { Hop } from "../walk/place.js";
import { behaviourOf } from "./behaviour.js";

const verdicts = new WeakMap<ts.Node, boolean>();

/** The name of a call on the way to an operation whose own source sends a write. */
export function writingStep(hops: Hop[], checker: ts.TypeChecker): string | undefined {
  const calls = hops.slice(0, -1).filter((hop) => "call" in hop);
  return calls.find(({ name, call: [signature] }) => {
    const declared = signature?.declaration && ts.getNameOfDeclaration(signature.declaration);
    if (!declared) return false;
    if (!verdicts.has(declared)) verdicts.set(declared, writes(name, checker.getSymbolAtLocation(declared), checker));
    return verdicts.get(declared);
  })?.name;
}

function writes(name: string, symbol: ts.Symbol | undefined, checker: ts.TypeChecker): boolean {
  const { verbs, makesMethods, writesThrough, graphql } = behaviourOf(symbol ? [symbol] : [], checker);
  if (makesMethods) return false;
  if (graphql) return graphql === "mutation";
  const postWrites = writesThrough !== undefined || !startsWithReadVerb(name);
  return verbs.some((verb) => (verb === "POST" ? postWrites : /^(?:PUT|PATCH|DELETE)$/.test(verb)));
}
