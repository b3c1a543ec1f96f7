import type { Form, Operation, Parameter } from "../../catalog/operation.js";
import type { Changes } from "../../pagination/page.js";
import { isRecord } from "../../values/shapes.js";
import { argumentNames } from "./forms.js";
import type { Plan } from "./plan.js";

/** The plan for one page: some arguments of the last call changed, and perhaps a `twin` of its method. */
export function changePlan(plan: Plan, operation: Operation, changes: Changes, twin?: string): Plan {
  const [last, declared] = [plan.steps.at(-1), operation.steps.at(-1)];
  if (!last || !("call" in last) || !declared || !("call" in declared)) return plan;
  if (twin === undefined && Object.keys(changes).length === 0) return plan;

  const names = argumentNames(declared.call);
  let args = plan.arguments;
  const added: string[] = [];
  for (const [path, value] of Object.entries(changes)) {
    const keys = names.includes(path) ? [path] : path.split(".");
    args = withValue(args, keys, value);
    if (value !== null) added.push(...keys.slice(0, 1));
  }
  const given = argumentNames([last.call]).filter((name) => args[name] !== undefined);
  const form = formFor([last.call, ...declared.call], given, added) ?? last.call;
  const manual = operation.paging?.manual;
  const extras = added.filter((name) => !argumentNames([form]).includes(name));
  const parameters = extras.reduce((all, name) => withKey(all, name, name === manual), form.parameters);
  const steps = [...plan.steps.slice(0, -1), { call: { ...form, parameters } }];
  return { steps: twin === undefined ? steps : steps.with(-2, { get: twin }), arguments: args };
}

function withValue(object: unknown, [key = "", ...deeper]: string[], value: unknown): Record<string, unknown> {
  const { [key]: old, ...others } = isRecord(object) ? object : {};
  if (deeper.length > 0) return { ...others, [key]: withValue(old, deeper, value) };
  return value === null ? others : { ...others, [key]: value };
}

/** The overload that the agent's arguments chose may have no place for a position. */
function formFor(forms: Form[], given: string[], added: string[]): Form | undefined {
  const declares = (form: Form, names: string[]): boolean => names.every((one) => argumentNames([form]).includes(one));
  const usable = forms.filter(
    (form) => declares(form, given) && (form.input.required ?? []).every((one) => [...given, ...added].includes(one)),
  );
  return (
    usable.find((form) => declares(form, added)) ??
    usable.find(({ parameters }) => parameters.some(({ kind }) => kind === "object"))
  );
}

/** An argument that the form does not declare joins its request object, or, as an option of the call, its last one. */
function withKey(parameters: Parameter[], key: string, isOption: boolean): Parameter[] {
  const objects = parameters.filter((one) => one.kind === "object");
  const target = isOption ? objects.at(-1) : objects[0];
  return parameters.map((one) => (target && one === target ? { ...target, keys: [...target.keys, key] } : one));
}
