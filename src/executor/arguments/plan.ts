import type { Form, Operation } from "../../catalog/operation.js";
import { portableKey } from "../../catalog/portable-key.js";
import type { SharedTypes } from "../../catalog/schema.js";
import { CallError } from "../../contract/call-error.js";
import { ENDLESS } from "../../safety/plumbing-names.js";
import { isPlainObject } from "../../values/shapes.js";
import { applyFixed, isFixed } from "./fixed.js";
import { argumentNames, declaredAs, formsOf } from "./forms.js";
import { missingParts } from "./parts.js";
import { type Problem, bestOf, pathText, valueText } from "./problems.js";
import { parsedAs } from "./scalars.js";
import { Walk, own, unwantedText } from "./walk.js";

const MOST_PROBLEMS = 8;

/** An operation's steps with one overload chosen for each call, and the coerced flat arguments that fill them. */
export interface Plan {
  steps: ({ get: string; fetches?: true } | { call: Form })[];
  arguments: Record<string, unknown>;
}

export interface PlanRequest {
  id: string;
  operation: Operation;
  shared: SharedTypes;
  fixed: Map<string, unknown>;
  /** The SDK passes values on to a service, and does not compute with them. */
  remote: boolean;
}

/** Validates and coerces the arguments and chooses overloads, or throws all that is wrong with them. */
export function planCall({ id, operation, shared, fixed, remote }: PlanRequest, args: unknown): Plan {
  const forms = formsOf(operation);
  const names = argumentNames(forms);
  const problems: Problem[] = [];
  const given = new Map<string, unknown>();

  for (const [key, value] of Object.entries(argumentObject(id, args))) {
    if (value === undefined) continue;
    const name = nameFor(key, names, forms);
    // Turning off what cannot be turned on asks for nothing.
    if (name === undefined && value === false && refusalOf(key, forms) === ENDLESS) continue;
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

  const walk = new Walk(shared, operation.takesBigints ? BigInt : remote ? String : undefined);
  const plan: Plan = { steps: [], arguments: {} };
  for (const step of operation.steps) {
    if ("get" in step) {
      plan.steps.push(step);
      continue;
    }
    const declared = argumentNames(step.call);
    const others = step.call.some(({ input }) => input.values)
      ? [...given.keys()].filter((name) => !names.includes(name))
      : [];
    // A builder's parts are applied in the order in which they were given.
    const listed = operation.builder ? [...given.keys()] : declared;
    const share = [...listed.filter((name) => given.has(name) && declared.includes(name)), ...others];
    const best = bestOf(step.call, (form) => walk.check(form.input, offeredTo(form, share, given), []), 0);
    if (!best) throw new Error(`The catalog has no signature for ${id}.`);
    plan.steps.push({ call: withColumns(best.candidate, best.outcome.value) });
    Object.assign(plan.arguments, best.outcome.value);
    problems.push(...best.outcome.problems.slice(0, 100).map((problem) => inOverload(problem, best.candidate)));
  }
  if (problems.length === 0) problems.push(...missingParts(operation.builder, plan.arguments));
  if (problems.length > 0) throw invalid(id, problems);
  return plan;
}

/** The name under which an argument is taken, if it is. */
function nameFor(key: string, names: string[], forms: Form[]): string | undefined {
  const name = names.includes(key) ? key : names.find((declared) => portableKey(declared) === key);
  if (name !== undefined || refusalOf(key, forms) !== undefined) return name;
  return forms.some(({ input }) => input.values) ? key : declaredAs(key, names);
}

/** The form, with the undeclared arguments among the keys of its open object. */
function withColumns(form: Form, args: unknown): Form {
  if (!form.input.values || !isPlainObject(args)) return form;
  const columns = Object.keys(args).filter((name) => !own(form.input.properties ?? {}, name));
  const parameters = form.parameters.map((one) =>
    one.kind === "object" && one.open ? { ...one, keys: [...one.keys, ...columns] } : one,
  );
  return { ...form, parameters };
}

function refusalOf(key: string, forms: Form[]): string | undefined {
  return forms.map((form) => own(form.input.refused ?? {}, key)).find((reason) => reason !== undefined);
}

function argumentObject(id: string, args: unknown): Record<string, unknown> {
  const object = typeof args === "string" ? parsedAs("object", args.trim() || "{}") : (args ?? {});
  if (isPlainObject(object)) return object;
  throw invalid(id, [{ path: [], kind: "mismatch", text: () => `expected an object, got ${valueText(args)}` }]);
}

/** A null for another overload's argument means that it is absent. */
function offeredTo(form: Form, share: string[], given: Map<string, unknown>): Record<string, unknown> {
  const offered = share.filter(
    (name) => given.get(name) !== null || form.input.values || own(form.input.properties ?? {}, name),
  );
  return Object.fromEntries(offered.map((name) => [name, given.get(name)]));
}

function unwanted(key: string, forms: Form[], known: string[]): Problem {
  return { path: [key], kind: "other", text: () => unwantedText(key, refusalOf(key, forms), known) };
}

/** A key that only another overload declares is not unknown: it is in the schema that the agent saw. */
function inOverload(problem: Problem, form: Form): Problem {
  const [key] = problem.path;
  if (typeof key !== "string" || form.input.values || own(form.input.properties ?? {}, key)) return problem;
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
