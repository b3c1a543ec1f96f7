import type { ts } from "ts-morph";
import type { Step } from "../../../../catalog/operation.js";
import { nameKey } from "../../../../safety/plumbing-names.js";
import { branches, isObjectLike, isOptional } from "../types/inspect.js";
import { parameterLists } from "../types/parameters.js";
import type { Found, Hop } from "../walk/place.js";
import type { InputContext } from "./arguments.js";
import { readForms } from "./forms.js";
import { mightOverride } from "./plumbing.js";

const knownSteps = new WeakMap<Hop, Step | string>();

/** The steps of an operation, or the reason that it cannot be called with JSON. */
export function readSteps(hops: Hop[], context: InputContext): Step[] | string {
  const taken = new Set<string>();
  const steps: Step[] = [];
  for (const hop of hops) {
    const last = hop === hops.at(-1);
    // A call along the way is shared by every operation below it.
    let step = "get" in hop ? { get: hop.get, fetches: hop.fetches } : last ? undefined : knownSteps.get(hop);
    if (step === undefined && "call" in hop) {
      const own = last
        ? context
        : { ...context, method: hop.name, reading: true, leadsOn: true, usesFiles: false, filePaths: [] };
      const forms = readForms(hop.call, { name: hop.name, taken, last }, own);
      step = typeof forms === "string" ? forms : { call: forms };
      if (!last) knownSteps.set(hop, step);
    }
    if (typeof step !== "object") return step ?? "has no signature";
    steps.push(step);
    if ("call" in step)
      for (const form of step.call) for (const key of Object.keys(form.input.properties ?? {})) taken.add(key);
  }
  return steps;
}

const SAMPLE = 200;

/** The optional arguments, of those that could be overrides, that most of the SDK's operations take. */
export function namesEverywhere(found: Found[], checker: ts.TypeChecker): Set<string> {
  const sample = found.filter((one, index) => !one.sync && index % Math.ceil(found.length / SAMPLE) === 0);
  const counts = new Map<string, number>();
  for (const { signatures } of sample) {
    const names = signatures
      .flatMap((signature) => parameterLists(signature, checker).flat())
      .flatMap((parameter) => {
        const objects = branches(parameter.type, checker).filter(isObjectLike).slice(0, 3);
        const properties = objects.flatMap((object) => object.getProperties()).filter(isOptional);
        return [...properties, ...(parameter.optional ? [parameter] : [])].map(({ name }) => name);
      });
    for (const name of new Set(names.filter(mightOverride).map(nameKey))) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return new Set([...counts].filter(([, count]) => count >= 3 && count > sample.length * 0.6).map(([name]) => name));
}
