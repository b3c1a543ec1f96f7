import { basename } from "node:path";
import { ts } from "ts-morph";
import type { ClientSpec } from "../../../../catalog/operation.js";
import type { Loaded } from "../loading/load.js";
import { concrete, isThenable, typeName } from "../types/inspect.js";
import { parameterLists } from "../types/parameters.js";
import { platformClass } from "./makers.js";
import type { Member, Members } from "./members.js";

/** An export that yields an object with methods, and so might be the SDK's client. */
export interface Candidate {
  name: string;
  exportPath: string[];
  kind: "class" | "factory";
  signatures: readonly ts.Signature[];
  instance: ts.Type;
  /** The module's default export, or the module itself. */
  main: boolean;
  /** It does not need naming in the config to be considered. */
  obvious: boolean;
  staticFactories: string[];
  through?: ClientSpec["through"];
}

const FACTORY_NAME =
  /^(?:create|make|new|build|init|initialize|connect|open|get\w*(?:Client|Api|Sdk)$|from|client$)(?![a-z])|Client$/;

/** Every class, factory function and static factory among the exports, and in namespaces one level down. */
export function findCandidates(loaded: Loaded, members: Members, named: boolean): Candidate[] {
  const { checker } = loaded;
  const found: Candidate[] = [];

  const product = (signature: ts.Signature): ts.Type | undefined => {
    const returned = concrete(signature.getReturnType(), checker);
    const holder = members.holder(isThenable(returned) ? (checker.getAwaitedType(returned) ?? returned) : returned);
    return holder && !holder.getProperties().some(({ name }) => name === "prototype") && members.hasMethods(holder)
      ? holder
      : undefined;
  };

  const consider = (type: ts.Type, exportPath: string[], label: string, main: boolean): void => {
    const add = (kind: Candidate["kind"], all: readonly ts.Signature[], statics: Member[], step?: string): void => {
      const obvious = kind === "class" || (main && !step) || FACTORY_NAME.test(step ?? exportPath.at(-1) ?? "");
      // Working out what each of a library's functions returns is slow, and matters only if the config may name one.
      if (!obvious && !named && !step && label !== basename(loaded.location.name)) return;
      const instance = all.map(product).find((made) => made !== undefined);
      if (!instance) return;
      const signatures = all.filter((signature) => product(signature)?.getSymbol() === instance.getSymbol());
      const name = step ? `${label}.${step}` : label === "default" ? (typeName(instance) ?? label) : label;
      const staticFactories = statics.map((factory) => factory.name);
      found.push({
        name,
        exportPath: step ? [...exportPath, step] : exportPath,
        kind,
        signatures,
        instance,
        main,
        obvious,
        staticFactories,
      });
    };
    const constructors = type.getConstructSignatures();
    if (constructors.length === 0) return add("factory", type.getCallSignatures(), []);
    const own = constructors
      .map(product)
      .find((made) => made !== undefined)
      ?.getSymbol();
    const statics = members
      .of(type)
      .filter(
        (member) =>
          own && !member.internal && member.signatures.some((signature) => product(signature)?.getSymbol() === own),
      );
    if (!isAbstract(type)) add("class", constructors.filter(isPublic), statics);
    for (const factory of statics) add("factory", factory.signatures, [], factory.name);
    if (!isAbstract(type)) considerFront(constructors.find(isPublic), exportPath, label, main);
  };

  /** A class that does nothing but make the client: `new Mailer(FormData).client({key})`. */
  const considerFront = (made: ts.Signature | undefined, exportPath: string[], label: string, main: boolean): void => {
    const front = made?.getReturnType();
    const method = front && members.of(front).find(({ name }) => /^(?:client|(?:create|get|new)Client)$/.test(name));
    const instance = method?.signatures.map(product).find((one) => one && members.isService(one));
    if (!made || !front || !method || !instance || members.isService(front)) return;
    const [parameters = []] = parameterLists(made, checker);
    const needed = parameters.filter(({ optional }) => !optional);
    const given = needed.flatMap(({ name, type }) => platformClass(name, type, checker) ?? []);
    if (given.length < needed.length) return;
    const [name, through] = [`${label}.${method.name}`, { method: method.name, given }];
    const { signatures } = method;
    found.push({
      name,
      exportPath,
      kind: "class",
      signatures,
      instance,
      main,
      obvious: true,
      staticFactories: [],
      through,
    });
  };

  const visit = (holder: ts.Type, path: string[]): void => {
    for (const { name, type, symbol, internal } of members.of(holder)) {
      if (internal) continue;
      const main = path.length === 0 && name === "default";
      const label = main
        ? (declaredName(symbol, checker) ?? name)
        : [...path.filter((step) => step !== "default"), name].join(".");
      consider(type, [...path, name], label, main);
      const isNamespace =
        type.getConstructSignatures().length === 0 && (type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.ValueModule;
      if (isNamespace && path.length === 0) visit(type, [name]);
    }
  };

  if (loaded.assignedName !== undefined) consider(loaded.exports, [], assignedLabel(loaded), true);
  visit(loaded.exports, []);
  return found;
}

export function assignedLabel({ assignedName, exports }: Loaded): string {
  const names = [assignedName, exports.getSymbol()?.name];
  return names.find((name) => name !== undefined && /^(?!exports$|export=|__)\w+$/.test(name)) ?? "default";
}

/** The name that a default export was declared with. */
export function declaredName(symbol: ts.Symbol, checker: ts.TypeChecker): string | undefined {
  const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const name = target.valueDeclaration && ts.getNameOfDeclaration(target.valueDeclaration);
  if (name && ts.isIdentifier(name) && /^(?!_|default$)/.test(name.text)) return name.text;
  // `exports.default = function shout() {}` is named by what it holds.
  const held = checker.getTypeOfSymbol(target).getSymbol();
  const isCode = held && held.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Class);
  return isCode && /^(?!_|default$)/.test(held.name) ? held.name : undefined;
}

function isAbstract(type: ts.Type): boolean {
  const declaration = type.getSymbol()?.valueDeclaration;
  return declaration !== undefined && (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Abstract) !== 0;
}

function isPublic({ declaration }: ts.Signature): boolean {
  return !declaration || !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);
}
