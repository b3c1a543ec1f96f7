import { ts } from "ts-morph";
import type { ResultShape } from "../../../../catalog/result-shape.js";
import {
  branches,
  elementOf,
  hasMember,
  isFunction,
  isHidden,
  isObjectLike,
  isStream,
  isThenable,
  isTuple,
  isUntyped,
  platformName,
  symbolMember,
  typeArguments,
  typeName,
} from "./inspect.js";
import { callbackOf, isResultCallback, parameterLists } from "./parameters.js";

const BINARY = new Set(["Buffer", "Uint8Array", "ArrayBuffer", "Blob", "File", "Response"]);
const AS_TEXT = new Set(["Date", "URL", "RegExp"]);

const shapes = new WeakMap<ts.Type, ResultShape>();

/** What a call finally gives: the promise awaited, or the value passed to its callback. */
export function resultOf(signature: ts.Signature, checker: ts.TypeChecker): ResultShape {
  const returned = signature.getReturnType();
  if (branches(returned, checker).some(isThenable))
    return shapeOf(checker.getAwaitedType(returned) ?? returned, checker);
  const callback = callbackOf(parameterLists(signature, checker)[0] ?? [], checker);
  if (!callback) return shapeOf(returned, checker);
  const [declared] = branches(callback.type, checker).flatMap((type) => type.getCallSignatures());
  const value = declared?.parameters[isResultCallback(callback, checker) ? 0 : 1];
  return shapeOf(
    value ? checker.getTypeOfSymbol(value) : declared ? checker.getVoidType() : checker.getAnyType(),
    checker,
  );
}

function shapeOf(type: ts.Type, checker: ts.TypeChecker): ResultShape {
  let shape = shapes.get(type);
  if (!shape) shapes.set(type, (shape = readShape(type, checker)));
  return shape;
}

function readShape(type: ts.Type, checker: ts.TypeChecker): ResultShape {
  const options = branches(type, checker);
  const [first] = options;
  const kind = first ? kindOf(first, checker) : "void";
  const alike = options.filter((option) => kindOf(option, checker) === kind).slice(0, 6);
  const members = once(() =>
    kind === "object" ? membersOf(alike, checker) : { fields: new Map<string, ResultShape>(), methods: [] },
  );
  return {
    kind,
    name: first && typeName(first),
    fields: () => members().fields,
    methods: () => members().methods,
    item: once(() => {
      const item = first && (kind === "array" || kind === "object") ? itemOf(first, checker) : undefined;
      return item && shapeOf(item, checker);
    }),
    elements: () =>
      first && isTuple(first, checker) ? typeArguments(first, checker).map((one) => shapeOf(one, checker)) : [],
    iterates: () => kind === "object" && first !== undefined && iterates(first),
  };
}

function kindOf(type: ts.Type, checker: ts.TypeChecker): ResultShape["kind"] {
  const flags = type.isIntersection() ? type.types.reduce((all, part) => all | part.flags, 0) : type.flags;
  if (isUntyped(type)) return "any";
  if (flags & (ts.TypeFlags.StringLike | ts.TypeFlags.BigIntLike)) return "string";
  if (flags & ts.TypeFlags.NumberLike) return "number";
  if (flags & ts.TypeFlags.BooleanLike) return "boolean";
  if (!isObjectLike(type)) return "any";
  const platform = platformName(type) ?? "";
  if (AS_TEXT.has(platform)) return "string";
  if (BINARY.has(platform) || isStream(type)) return "binary";
  return elementOf(type, checker) ? "array" : "object";
}

function membersOf(types: ts.Type[], checker: ts.TypeChecker): { fields: Map<string, ResultShape>; methods: string[] } {
  const fields = new Map<string, ResultShape>();
  const methods = new Set<string>();
  for (const member of types.flatMap((type) => type.getProperties())) {
    if (isHidden(member) || fields.has(member.name)) continue;
    if (member.flags & ts.SymbolFlags.Method) methods.add(member.name);
    else fields.set(member.name, lazyShape(member, checker));
  }
  return { fields, methods: [...methods] };
}

/** Most fields are only ever named, so their types are not asked for until they are looked at. */
function lazyShape(member: ts.Symbol, checker: ts.TypeChecker): ResultShape {
  const shape = once(() => shapeOf(checker.getTypeOfSymbol(member), checker));
  return {
    get kind() {
      return shape().kind;
    },
    get name() {
      return shape().name;
    },
    fields: () => shape().fields(),
    methods: () => shape().methods(),
    item: () => shape().item(),
    elements: () => shape().elements(),
    iterates: () => shape().iterates(),
  };
}

/** A Set or a Map is iterable too, but is whole already. */
function iterates(type: ts.Type): boolean {
  if (symbolMember(type, "asyncIterator")) return true;
  return hasMember(type, "next") && (symbolMember(type, "iterator") !== undefined || hasMember(type, "hasNext"));
}

function itemOf(type: ts.Type, checker: ts.TypeChecker): ts.Type | undefined {
  if (isTuple(type, checker)) return typeArguments(type, checker)[0];
  const iterate = symbolMember(type, "asyncIterator") ?? symbolMember(type, "iterator");
  if (!iterate || elementOf(type, checker)) return elementOf(type, checker);
  const returnOf = (method: ts.Symbol | undefined): ts.Type | undefined =>
    method &&
    branches(checker.getTypeOfSymbol(method), checker).find(isFunction)?.getCallSignatures()[0]?.getReturnType();
  const step = returnOf(returnOf(iterate)?.getProperty("next"));
  const value =
    step &&
    branches(checker.getAwaitedType(step) ?? step, checker)
      .find((one) => typeName(one) !== "IteratorReturnResult")
      ?.getProperty("value");
  return value ? checker.getTypeOfSymbol(value) : checker.getAnyType();
}

function once<T>(compute: () => T): () => T {
  let held: { value: T } | undefined;
  return () => (held ??= { value: compute() }).value;
}
