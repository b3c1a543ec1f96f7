import { ts } from "ts-morph";
import type { Form, Parameter } from "../../../../catalog/operation.js";
import type { Schema } from "../../../../catalog/schema.js";
import { branches, isFunction, isThenable } from "../types/inspect.js";
import { callbackOf, isResultCallback, parameterLists, type Declared } from "../types/parameters.js";
import { readArgument, type Argument, type InputContext } from "./arguments.js";
import { isCarriedData } from "./plumbing.js";
import { unionOf } from "./unions.js";

/** Where a call stands in its chain. */
export interface Position {
  /** The method's name, which tells apart arguments that an earlier call has the same name for. */
  name: string;
  /** The argument names that earlier calls use. */
  taken: Set<string>;
  last: boolean;
}

type Slot = Declared & { argument: Argument | { kind: "callback"; resultOnly?: true } };

/** A link of a chain whose options are the query itself. */
const QUERY_STEP = /^(?:select|where|filter|query|search|find|list)$/;

/** The overloads that can be called with JSON, or the reason that there are none. */
export function readForms(
  signatures: readonly ts.Signature[],
  position: Position,
  context: InputContext,
): Form[] | string {
  const { checker } = context;
  const promised = (signature: ts.Signature): boolean => branches(signature.getReturnType(), checker).some(isThenable);
  const lists = signatures.flatMap((signature) =>
    parameterLists(signature, checker).map((list) => ({
      list,
      promised: promised(signature),
      callback: callbackOf(list, checker),
      signature,
    })),
  );
  // Where a method can answer both ways, its callback forms add nothing. Where it has only those, the others lose the answer.
  const anyPromised = lists.some((one) => one.promised);
  const anyCallback = position.last && lists.some((one) => one.callback);
  const wanted = lists.filter((one) =>
    anyPromised ? !one.callback || (one.promised && one.callback.optional) : !anyCallback || one.callback,
  );

  let problem = "";
  const usable = (wanted.length > 0 ? wanted : lists).flatMap(({ list, promised, callback, signature }) => {
    const answersByCallback = position.last && callback && (!promised || !callback.optional);
    const slots = list.map((parameter): Slot => ({
      ...parameter,
      // JSON cannot spell `undefined`, so leaving the argument out stands for it.
      optional: parameter.optional || (parameter !== callback && allowsUndefined(parameter.type)),
      argument:
        parameter !== callback
          ? readArgument(parameter, context)
          : answersByCallback
            ? { kind: "callback", resultOnly: isResultCallback(parameter, checker) || undefined }
            : { kind: "plumbing", reason: "it is a callback" },
    }));
    const blocked = slots.find((slot) => !slot.optional && slot.argument.kind === "plumbing");
    const listener =
      branches(signature.getReturnType(), checker).length === 0 &&
      !callback &&
      slots.some((slot) => slot.argument.kind === "plumbing" && branches(slot.type, checker).every(isFunction));
    // A required object with nothing in it but plumbing: the method is a way to send any request.
    const raw =
      slots.length > 0 &&
      slots.every(
        ({ argument }) =>
          argument.kind !== "value" &&
          !(argument.kind === "object" && argument.options.some((one) => Object.keys(one.properties ?? {}).length > 0)),
      ) &&
      slots.some(({ argument, optional }) => !optional && argument.kind === "object" && "method" in argument.refused);
    if (raw) problem ||= "takes only the settings of a raw request";
    else if (blocked)
      problem ||= branches(blocked.type, checker).some(isFunction)
        ? "needs a function"
        : "needs an object that JSON cannot give";
    else if (listener) problem ||= "answers only to a listener";
    return raw || blocked || listener ? [] : [{ slots, promised }];
  });
  const forms = usable.flatMap(({ slots, promised }) => formsOf(slots, position, promised));
  const distinct = new Map(forms.map((form) => [JSON.stringify(form), form]));
  // A form that exists only to take special plumbing, such as a stream response type, goes after the ordinary ones.
  const needsPlumbing = (form: Form): number =>
    Number(
      form.parameters.some(
        (one) => one.kind === "object" && one.keys.every((key) => isCarriedData(key, context.reading)) && !one.optional,
      ),
    );
  return distinct.size > 0
    ? [...distinct.values()].sort((a, b) => needsPlumbing(a) - needsPlumbing(b))
    : problem || "has no signature";
}

function formsOf(slots: Slot[], position: Position, promised: boolean): Form[] {
  // The options of a call along the way, such as `bucket(name, options)`, would crowd out those of the operation.
  const holdsData = ({ argument, optional }: Slot): boolean =>
    argument.kind === "object" &&
    (position.last || !optional || QUERY_STEP.test(position.name)) &&
    argument.options.some((option) => Object.keys(option.properties ?? {}).length > 0);
  const [only, ...more] = slots.filter(holdsData);
  const names = new Set([
    ...position.taken,
    ...slots.filter((slot) => slot.argument.kind === "value").map(({ name }) => name),
  ]);
  const options = only?.argument.kind === "object" && more.length === 0 ? only.argument.options : [];
  const collides = options.some((option) => Object.keys(option.properties ?? {}).some((name) => names.has(name)));
  const build = (lifted?: Schema): Form => assemble(slots, position, promised, holdsData, lifted);
  if (options.length === 0 || collides) return [build()];
  const forms = options.map(build);
  return only && mayBeLeftOut(only, options) ? [...forms, build({ type: "object", properties: {} })] : forms;
}

function allowsUndefined(type: ts.Type): boolean {
  return type.isUnion() && type.types.some((member) => member.flags & ts.TypeFlags.Undefined);
}

/**
 * Whether an optional object with required fields can be left out whole. A generator that joins each call's fields to
 * an open bag of request options marks them all optional, and does not mean it.
 */
function mayBeLeftOut({ optional, type }: Slot, options: Schema[]): boolean {
  const isBag = (one: ts.Type): boolean =>
    one.isUnion() ? one.types.some(isBag) : one.getStringIndexType() !== undefined;
  return optional && !isBag(type) && options.every((option) => option.required?.length);
}

function assemble(
  slots: Slot[],
  position: Position,
  promised: boolean,
  holdsData: (slot: Slot) => boolean,
  lifted?: Schema,
): Form {
  const properties: Record<string, Schema> = {};
  const refused: Record<string, string> = {};
  const required: string[] = [];
  let open: Pick<Schema, "values" | "opaque"> | undefined;
  const isFree = (name: string): boolean =>
    !position.taken.has(name) && !lifted?.properties?.[name] && !slots.some((slot) => slot.name === name);
  const declare = (slot: Slot, schema: Schema): string => {
    const key = freeName(slot.name, position, properties);
    properties[key] = schema;
    if (!slot.optional) required.push(key);
    return key;
  };

  const parameters = slots.map((slot): Parameter => {
    const { argument } = slot;
    if (argument.kind === "callback" || argument.kind === "signal") return argument;
    if (argument.kind === "plumbing") {
      refused[slot.name] = argument.reason;
      return { kind: "omitted" };
    }
    if (argument.kind === "value") {
      if (!slot.rest) return { kind: "value", key: declare(slot, argument.schema) };
      const { description, ...items } = argument.schema;
      return { kind: "rest", key: declare(slot, { type: "array", items, description }) };
    }
    if (holdsData(slot) && !lifted)
      return { kind: "value", key: declare(slot, { ...unionOf(argument.options), ...slot.notes() }) };
    const own = holdsData(slot) ? lifted : undefined;
    const carried = Object.fromEntries(Object.entries(argument.carried).filter(([name]) => isFree(name)));
    Object.assign(properties, own?.properties, carried);
    if (own?.values) open = { values: own.values, opaque: own.opaque };
    Object.assign(refused, own?.refused ?? argument.refused);
    // The fields of an optional parameter are still required where it has any: Octokit declares every call that way.
    required.push(...(own?.required ?? []));
    const { callback, ...always } = argument.controls;
    const controls = promised || !position.last ? always : argument.controls;
    const optional = (slot.optional && !slots.some((other) => other.argument.kind === "callback")) || undefined;
    return {
      kind: "object",
      keys: Object.keys({ ...own?.properties, ...carried }),
      open: own?.values && true,
      optional,
      controls: Object.keys(controls).length > 0 ? controls : undefined,
    };
  });

  while (parameters.at(-1)?.kind === "omitted") parameters.pop();
  for (const name of [...Object.keys(properties), ...position.taken]) delete refused[name];
  return {
    input: {
      type: "object",
      properties,
      required,
      refused: Object.keys(refused).length > 0 ? refused : undefined,
      ...open,
    },
    parameters,
  };
}

/** The first call in a chain keeps a name, so that it means one thing in every operation below it: `name`, then `fileName`. */
function freeName(name: string, { name: method, taken }: Position, own: Record<string, Schema>): string {
  const isFree = (candidate: string): boolean => !taken.has(candidate) && !Object.hasOwn(own, candidate);
  if (isFree(name)) return name;
  const noun = method
    .replace(/^get(?=[A-Z])|Client$/g, "")
    .replace(/ies$/, "y")
    .replace(/(?<!s)s$/, "");
  const base = taken.has(name)
    ? noun.charAt(0).toLowerCase() + noun.slice(1) + name.charAt(0).toUpperCase() + name.slice(1)
    : name;
  let candidate = base;
  for (let number = 2; !isFree(candidate); number++) candidate = `${base}${number}`;
  return candidate;
}
