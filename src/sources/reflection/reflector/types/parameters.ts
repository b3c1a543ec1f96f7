import { ts } from "ts-morph";
import { remembered } from "../remembered.js";
import { notesOf, type Notes } from "./docs.js";
import {
  branches,
  concrete,
  elementOf,
  isError,
  isFunction,
  isNothing,
  isTuple,
  isUntyped,
  typeArguments,
} from "./inspect.js";

/** A parameter as the caller sees it: a rest tuple is spelt out into its elements. */
export interface Declared {
  name: string;
  /** For a rest parameter, the type of one element. */
  type: ts.Type;
  optional: boolean;
  rest: boolean;
  notes: () => Notes;
}

const CALLBACK_NAME = /^(?:callback|cb|done|next)$|Callback$/;
const RESULT_CALLBACK_NAME = /^(?:done|cb|callback|onDone|onComplete|onResult)$/;
const ERROR_NAME = /^_?(?:e|err|error|exception)$/i;

/** The ways to call a signature: one, unless its rest parameter is a union of tuples. */
export const parameterLists = remembered((signature: ts.Signature, checker: ts.TypeChecker): Declared[][] => {
  const leading: Declared[] = [];
  for (const [index, symbol] of signature.parameters.entries()) {
    const node =
      symbol.valueDeclaration && ts.isParameter(symbol.valueDeclaration) ? symbol.valueDeclaration : undefined;
    const type = checker.getTypeOfSymbol(symbol);
    const name = /^__\d+$/.test(symbol.name) ? (index === 0 ? "params" : "options") : symbol.name;
    const notes = (): Notes => notesOf(symbol, checker);
    if (node?.dotDotDotToken || (!node && name === "args")) {
      return branches(type, checker).map((list) => [
        ...leading,
        ...spread(list, restLabel(node) ?? name, notes, checker),
      ]);
    }
    leading.push({
      name,
      type,
      optional: node !== undefined && isOptionalParameter(node, checker),
      rest: false,
      notes,
    });
  }
  return [leading];
});

function isOptionalParameter(node: ts.ParameterDeclaration, checker: ts.TypeChecker): boolean {
  if (node.initializer || checker.isOptionalParameter(node)) return true;
  // In JavaScript, nothing says that an undocumented parameter is needed.
  return !node.type && /\.[cm]?js$/.test(node.getSourceFile().fileName) && !ts.getJSDocType(node);
}

/** The compiler reduces `[...keys: Key[]]` to a plain array, and its label is then only in the source. */
function restLabel(node: ts.ParameterDeclaration | undefined): string | undefined {
  const [only, ...others] = node?.type && ts.isTupleTypeNode(node.type) ? node.type.elements : [];
  return only && others.length === 0 && ts.isNamedTupleMember(only) ? only.name.text : undefined;
}

function spread(list: ts.Type, name: string, notes: () => Notes, checker: ts.TypeChecker): Declared[] {
  if (!isTuple(list, checker)) {
    return [{ name, type: elementOf(list, checker) ?? checker.getAnyType(), optional: true, rest: true, notes }];
  }
  const { elementFlags, labeledElementDeclarations } = list.target;
  return elementFlags.map((flags, index) => {
    const label = labeledElementDeclarations?.[index]?.name;
    const type = typeArguments(list, checker)[index] ?? checker.getAnyType();
    return {
      name: label && ts.isIdentifier(label) ? label.text : elementFlags.length === 1 ? name : `${name}${index + 1}`,
      type: flags & ts.ElementFlags.Variadic ? (elementOf(concrete(type, checker), checker) ?? type) : type,
      optional: !(flags & ts.ElementFlags.Required),
      rest: (flags & ts.ElementFlags.Variable) !== 0,
      notes: () => ({}),
    };
  });
}

/** Whether this is a callback that takes an error first, rather than a listener or a predicate. */
export function isNodeCallback({ name, type }: Pick<Declared, "name" | "type">, checker: ts.TypeChecker): boolean {
  const options = branches(type, checker);
  if (options.length === 0) return false;
  if (options.every(isUntyped)) return CALLBACK_NAME.test(name);
  if (!options.every(isFunction)) return false;
  return options.some((option) => {
    const [first] = option.getCallSignatures()[0]?.parameters ?? [];
    if (!first || first.name === "args") return CALLBACK_NAME.test(name);
    return ERROR_NAME.test(first.name) || branches(checker.getTypeOfSymbol(first), checker).some(isError);
  });
}

/** The callback through which a list of parameters gets its answer, if it has one. */
export function callbackOf(list: Declared[], checker: ts.TypeChecker): Declared | undefined {
  const last = list.at(-1);
  return last && !last.rest && (isNodeCallback(last, checker) || isResultCallback(last, checker)) ? last : undefined;
}

/** A required `done: (user) => void`. A `callback` with no error could as well be called for each item, or never. */
export function isResultCallback({ name, type, optional }: Declared, checker: ts.TypeChecker): boolean {
  if (optional || !RESULT_CALLBACK_NAME.test(name)) return false;
  const [signature] = type.getCallSignatures();
  if (!signature || signature.parameters.length > 1 || !isNothing(signature.getReturnType())) return false;
  const perItem = /^(?:e|event|item|element|entry|message|msg|chunk|line|row)$/.test(
    signature.parameters[0]?.name ?? "",
  );
  return !perItem && !isNodeCallback({ name, type }, checker);
}
