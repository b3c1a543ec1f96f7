// A call that makes a sub-client can often point it elsewhere, and the sub-client takes the credential along.
import type { ts } from "ts-morph";
import { CREDENTIAL, namesAddress, nameKey, ROUTING } from "../../../../safety/plumbing-names.js";
import { branches, isObjectLike, platformName } from "../types/inspect.js";
import type { Surroundings } from "./plumbing.js";

const MAX_DEPTH = 2;

/** Whether an optional argument of such a call could change where the sub-client's requests go. */
export function redirectsSubClient(
  name: string,
  type: ts.Type,
  { siblings, inConstructor }: Pick<Surroundings, "siblings" | "inConstructor">,
  checker: ts.TypeChecker,
): boolean {
  // An account or app id beside a credential is often the first part of the host's name.
  if (inConstructor && siblings.some((other) => CREDENTIAL.has(nameKey(other)))) return true;
  return holdsAddress(name, type, checker, 0);
}

function holdsAddress(name: string, type: ts.Type, checker: ts.TypeChecker, depth: number): boolean {
  if (namesAddress(name) || ROUTING.has(nameKey(name))) return true;
  if (depth === MAX_DEPTH) return false;
  return branches(type, checker)
    .filter((one) => isObjectLike(one) && !platformName(one))
    .flatMap((one) => one.getProperties())
    .some((property) => holdsAddress(property.name, checker.getTypeOfSymbol(property), checker, depth + 1));
}
