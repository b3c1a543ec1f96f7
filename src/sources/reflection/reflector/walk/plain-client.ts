import type { ts } from "ts-morph";
import type { Loaded } from "../loading/load.js";
import { branches, kindOf } from "../types/inspect.js";
import type { Candidate } from "./candidates.js";
import type { Members } from "./members.js";

const NEVER_A_CLIENT = /(?:Command|Error|Exception|Request|Response|Credentials?)$/;

/**
 * For a package in which nothing looks like a client: the class that holds most of its methods, such as an in-memory
 * store. A class that the package's functions take or return is a model, and is not considered.
 */
export function plainClient(loaded: Loaded, members: Members, candidates: Candidate[]): Candidate | undefined {
  const { checker, location, exports } = loaded;
  const methodsOf = (type: ts.Type): number => members.api(type).filter((one) => one.signatures.length > 0).length;
  const functions = methodsOf(exports);
  const weight = ({ instance }: Candidate): number => methodsOf(instance) + members.children(instance).length;
  const classes = candidates.filter(
    (one) => one.exportPath.length === 1 && one.kind === "class" && !NEVER_A_CLIENT.test(one.name),
  );
  const large = classes.filter((one) => weight(one) >= functions);
  if (location.kind === "builtin" || large.length === 0 || functions >= 10) return undefined;
  const models = new Set(
    members
      .api(exports)
      .flatMap(({ signatures }) => signatures)
      .flatMap((one) => [one.getReturnType(), ...one.parameters.map((name) => checker.getTypeOfSymbol(name))])
      .flatMap((type) => branches(type, checker).map(kindOf)),
  );
  if (classes.some(({ instance }) => models.has(kindOf(instance))) && functions > 3) return undefined;
  return large.filter(({ instance }) => !models.has(kindOf(instance))).sort((a, b) => weight(b) - weight(a))[0];
}
