// An entity has columns that its type does not list: it has an index signature, or the caller chooses its type.
import { ts } from "ts-morph";
import { typeArguments } from "../types/inspect.js";
import type { Declared } from "../types/parameters.js";
import { isTransportType } from "./plumbing.js";

const SETTINGS = /(?:options?|opts|config|configuration|settings|init|overrides?)$/i;
/** A generic request only lets the result's type follow from it. */
const REQUEST = /^(?:params|parameters|args|request|req|input|query)$/i;

/** The type of the undeclared fields of an object that a write is given, if it has any. */
export function otherFields(parameter: Declared, object: ts.Type, checker: ts.TypeChecker): ts.Type | undefined {
  if (SETTINGS.test(parameter.name) || object.getProperties().length === 0) return undefined;
  const parts = object.isIntersection() ? object.types : [object];
  const index = parts
    .flatMap((part) => checker.getIndexInfosOfType(part))
    .find(({ declaration }) => !declaration || !isTransportType(declaration.parent));
  // Beside the settings of a request, an undeclared key could be one more of them.
  if (
    object.getProperties().some(({ declarations = [] }) => declarations.some(({ parent }) => isTransportType(parent)))
  )
    return undefined;
  if (index) return index.type;
  return isChosenByCaller(parameter.type, checker) && !REQUEST.test(parameter.name)
    ? checker.getUnknownType()
    : undefined;
}

/** `T`, `T & {id: string}` or `Partial<T>`. */
export function isChosenByCaller(type: ts.Type, checker: ts.TypeChecker): boolean {
  if (type.isUnionOrIntersection()) return type.types.some((part) => isChosenByCaller(part, checker));
  if (type.flags & ts.TypeFlags.TypeParameter) return true;
  const isMapped = /^(?:Partial|Readonly|Required|Omit)$/.test(type.aliasSymbol?.name ?? "");
  const [subject] = type.aliasTypeArguments ?? typeArguments(type, checker);
  return isMapped && subject !== undefined && isChosenByCaller(subject, checker);
}
