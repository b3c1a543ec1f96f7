import { ts } from "ts-morph";
import type { ClientOption, ClientSpec } from "../../../../catalog/operation.js";
import type { Loaded } from "../loading/load.js";
import {
  branches,
  elementOf,
  isFunction,
  isHidden,
  isObjectLike,
  isOptional,
  isThenable,
  isUntyped,
  typeName,
} from "../types/inspect.js";
import { callbackOf, parameterLists, type Declared } from "../types/parameters.js";
import type { Candidate } from "./candidates.js";

const CLOSE_METHODS = ["close", "end", "disconnect", "destroy", "dispose", "quit"];
const CREDENTIAL_SETTERS = ["setApiKey", "setAccessToken", "setAuthToken", "setBearerToken", "setToken", "setKey"];

/** Describes how a client is built, so that a plugin can place a credential without the compiler. */
export function clientSpec({ checker }: Loaded, candidate: Candidate): ClientSpec {
  const { name, exportPath, kind, instance, staticFactories, through } = candidate;
  const signatures = candidate.signatures
    .flatMap((signature) => parameterLists(signature, checker))
    .map((list) => list.map((parameter) => option(parameter.name, parameter.type, parameter.optional, 2, checker)));
  return {
    name,
    exportPath,
    kind,
    signatures,
    through,
    ...lifeOf(instance, checker),
    credentialSetter: CREDENTIAL_SETTERS.find((setter) => takesOneValue(instance.getProperty(setter), checker)),
    staticFactories: staticFactories.length > 0 ? staticFactories : undefined,
  };
}

export function lifeOf(instance: ts.Type, checker: ts.TypeChecker): Pick<ClientSpec, "connect" | "close"> {
  return { connect: lifecycle(instance, ["connect"], checker), close: lifecycle(instance, CLOSE_METHODS, checker) };
}

function takesOneValue(method: ts.Symbol | undefined, checker: ts.TypeChecker): boolean {
  if (!method || isHidden(method)) return false;
  const needed = (list: Declared[]): number => list.filter(({ optional }) => !optional).length;
  const lists = checker
    .getTypeOfSymbol(method)
    .getCallSignatures()
    .flatMap((one) => parameterLists(one, checker));
  return lists.length === 0 || lists.some((list) => list.length > 0 && needed(list) <= 1);
}

function option(name: string, type: ts.Type, optional: boolean, depth: number, checker: ts.TypeChecker): ClientOption {
  const options = branches(type, checker);
  const accepts = [...new Set(options.map((one) => kindOf(one, checker)))];
  const described: ClientOption = {
    name,
    accepts,
    optional: optional || undefined,
    typeName: options.map(typeName).find(Boolean),
  };
  const objects = options.filter((one) => kindOf(one, checker) === "object" && !elementOf(one, checker));
  if (depth === 0 || objects.length === 0) return described;
  const properties = new Map<string, ClientOption>();
  for (const property of objects.flatMap((one) => one.getProperties()).filter((one) => !isHidden(one))) {
    const everywhere = objects.every((one) => one.getProperty(property.name));
    const next = option(
      property.name,
      checker.getTypeOfSymbol(property),
      isOptional(property) || !everywhere,
      depth - 1,
      checker,
    );
    const earlier = properties.get(property.name);
    properties.set(property.name, earlier?.accepts.length ? earlier : next);
  }
  return { ...described, properties: [...properties.values()] };
}

function kindOf(type: ts.Type, checker: ts.TypeChecker): ClientOption["accepts"][number] {
  const flags = type.isIntersection() ? type.types.reduce((all, part) => all | part.flags, 0) : type.flags;
  if (isUntyped(type)) return "any";
  if (flags & ts.TypeFlags.StringLike) return "string";
  if (flags & ts.TypeFlags.NumberLike) return "number";
  if (flags & ts.TypeFlags.BooleanLike) return "boolean";
  if (isFunction(type)) return "function";
  if (!isObjectLike(type) || elementOf(type, checker)) return "object";
  const needsMethod = (member: ts.Symbol): boolean =>
    !isOptional(member) && isFunction(checker.getTypeOfSymbol(member));
  return type.getProperties().some(needsMethod) ? "instance" : "object";
}

/** The first of the named methods that needs no argument, in its promise form if it has one. */
function lifecycle(instance: ts.Type, names: string[], checker: ts.TypeChecker): ClientSpec["connect"] {
  for (const method of names) {
    const symbol = instance.getProperty(method);
    if (!symbol || isHidden(symbol)) continue;
    const forms = checker
      .getTypeOfSymbol(symbol)
      .getCallSignatures()
      .flatMap((signature) =>
        parameterLists(signature, checker).flatMap((list) => {
          const callback = callbackOf(list, checker);
          if (list.some((parameter) => parameter !== callback && !parameter.optional)) return [];
          return [
            { promised: isThenable(signature.getReturnType()), callback: callback !== undefined && list.length === 1 },
          ];
        }),
      );
    if (forms.length === 0) continue;
    if (forms.some((form) => form.promised)) return { method };
    if (forms.some((form) => form.callback)) return { method, callback: true };
    return method === "connect" ? { method, silent: true } : { method };
  }
  return undefined;
}
