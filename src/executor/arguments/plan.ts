import type { Form, Operation } from "../../catalog/operation.js";
import { portableKey } from "../../catalog/portable-key.js";
import type { SharedTypes } from "../../catalog/schema.js";
import { CallError } from "../../contract/call-error.js";
import { isPlainObject } from "../../values/shapes.js";
import { applyFixed, isFixed } from "./fixed.js";
import { argumentNames, formsOf } from "./forms.js";
import { type Problem, bestOf, pathText, valueText } from "./problems.js";
import { parsedAs } from "./scalars.js";
import { Walk, own, unwantedText } from "./walk.js";

const MOST_PROBLEMS = 8;

/** An operation's steps with one overload chosen for each call, and the coerced flat arguments that fill them. */
export interface Plan {
  steps: ({ get: string } | { call: Form })[];
  arguments: Record<string, unknown>;
}

export interface PlanRequest {
  id: string;
  operation: Operation;
  shared: SharedTypes;
  fixed: Map<string, unknown>;
}

/** Validates and coerces the arguments and chooses overloads, or throws all that is wrong with them. */
export function planCall({ id, operation, shared, fixed }: PlanRequest, args: unknown): Plan {
  const forms = formsOf(operation);
  const names = argumentNames(forms);
  const problems: Problem[] = [];
  const given = new Map<string, unknown>();

  for (const [key, value] of Object.entries(argumentObject(id, args))) {
    if (value === undefined) continue;
    const name = names.includes(key) ? key : names.find((declared) => portableKey(declared) === key);
    if (name === undefined)
      problems.push(
        unwanted(
          key,
          forms,
          names.filter((one) => !isFixed(fixed, one)),
        ),
      );
    else if (given.has(name))
      problems.push({ path: [key], kind: "other", text: () => `given twice, as "${name}" too` });
    else given.set(name, value);
  }
  applyFixed(fixed, given, forms, shared);

  const walk = new Walk(shared);
  const plan: Plan = { steps: [], arguments: {} };
  for (const step of operation.steps) {
    if ("get" in step) {
      plan.steps.push(step);
      continue;
    }
    const share = argumentNames(step.call).filter((name) => given.has(name));
    const best = bestOf(step.call, (form) => walk.check(form.input, offeredTo(form, share, given), []), 0);
    if (!best) throw new Error(`The catalog has no signature for ${id}.`);
    plan.steps.push({ call: best.candidate });
    Object.assign(plan.arguments, best.outcome.value);
    problems.push(...best.outcome.problems.slice(0, 100).map((problem) => inOverload(problem, best.candidate)));
  }
  if (problems.length > 0) throw invalid(id, problems);
  return plan;
}

function argumentObject(id: string, args: unknown): Record<string, unknown> {
  const object = typeof args === "string" ? parsedAs("object", args.trim() || "{}") : (args ?? {});
  if (isPlainObject(object)) return object;
  throw invalid(id, [{ path: [], kind: "mismatch", text: () => `expected an object, got ${valueText(args)}` }]);
}

/** A null for another overload's argument means that it is absent. */
function offeredTo(form: Form, share: string[], given: Map<string, unknown>): Record<string, unknown> {
  const offered = share.filter((name) => given.get(name) !== null || own(form.input.properties ?? {}, name));
  return Object.fromEntries(offered.map((name) => [name, given.get(name)]));
}

function unwanted(key: string, forms: Form[], known: string[]): Problem {
  const refusal = forms.map((form) => own(form.input.refused ?? {}, key)).find((reason) => reason !== undefined);
  return { path: [key], kind: "other", text: () => unwantedText(key, refusal, known) };
}

/** A key that only another overload declares is not unknown: it is in the schema that the agent saw. */
function inOverload(problem: Problem, form: Form): Problem {
  const [key] = problem.path;
  if (typeof key !== "string" || own(form.input.properties ?? {}, key)) return problem;
  return {
    ...problem,
    text: () =>
      `cannot be combined with the others (the closest form takes ${argumentNames([form]).join(", ") || "nothing"})`,
  };
}

function invalid(id: string, problems: Problem[]): CallError {
  const lines = problems.slice(0, MOST_PROBLEMS).map((problem) => `${pathText(problem.path)}: ${problem.text()}`);
  if (problems.length > MOST_PROBLEMS) lines.push("and more");
  return new CallError({
    code: "invalid_arguments",
    origin: "arguments",
    message: lines.join("; "),
    hint: `Nothing was sent. Describe ${id} to see its arguments.`,
  });
}
