// Small questions about a compiler type, shared by the rules that walk a package and those that read its inputs.
import { ts } from "ts-morph";
import { remembered } from "../remembered.js";

const NOTHING = ts.TypeFlags.Undefined | ts.TypeFlags.Null | ts.TypeFlags.Void | ts.TypeFlags.Never;
const MAX_FAN_OUT = 100;
const PLATFORM_FILE = /\/(?:typescript\/lib|@types\/node|undici-types)\//;

export function isUntyped(type: ts.Type): boolean {
  return (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
}

export function isNothing(type: ts.Type): boolean {
  return (type.flags & NOTHING) !== 0;
}

export function isObjectLike(type: ts.Type): boolean {
  return type.isIntersection() ? type.types.every(isObjectLike) : (type.flags & ts.TypeFlags.Object) !== 0;
}

/** A generic stands for the widest thing that it allows. */
export function concrete(type: ts.Type, checker: ts.TypeChecker): ts.Type {
  const generic = (member: ts.Type): boolean => (member.flags & ts.TypeFlags.Instantiable) !== 0;
  if (type.flags & (ts.TypeFlags.TemplateLiteral | ts.TypeFlags.StringMapping)) return type;
  if (!generic(type) && !(type.isIntersection() && type.types.some(generic))) return type;
  if (!type.isTypeParameter() && fansOut(type)) return checker.getUnknownType();
  const bound = checker.getBaseConstraintOfType(type);
  return bound && !generic(bound)
    ? bound
    : bound?.flags === ts.TypeFlags.TemplateLiteral
      ? bound
      : checker.getUnknownType();
}

/** A type picked by a key among hundreds, such as a route, takes the compiler minutes to expand, and says nothing. */
function fansOut(type: ts.Type, depth = 0): boolean {
  const any = (parts: (ts.Type | undefined)[]): boolean =>
    depth < 6 && parts.some((part) => part && fansOut(part, depth + 1));
  if (type.isUnionOrIntersection()) return type.types.length > MAX_FAN_OUT || any(type.types);
  if (type.flags & ts.TypeFlags.TypeParameter) return any([type.getConstraint()]);
  if (type.flags & ts.TypeFlags.Conditional)
    return any([(type as ts.ConditionalType).checkType, (type as ts.ConditionalType).extendsType]);
  if (!(type.flags & ts.TypeFlags.IndexedAccess)) return false;
  const { objectType, indexType } = type as ts.IndexedAccessType;
  return any([objectType, indexType]) || (isObjectLike(objectType) && objectType.getProperties().length > MAX_FAN_OUT);
}

/** The members of a union, or the type alone, without null and undefined. */
export const branches = remembered((type: ts.Type, checker: ts.TypeChecker): readonly ts.Type[] => {
  const flatten = (member: ts.Type): ts.Type[] => {
    const bound = concrete(member, checker);
    return bound.isUnion() ? bound.types.flatMap(flatten) : [bound];
  };
  return flatten(type).filter((member) => !isNothing(member));
});

export function typeName(type: ts.Type): string | undefined {
  const name = type.aliasSymbol?.name ?? type.getSymbol()?.name;
  return name?.startsWith("__") ? undefined : name;
}

/** Declared by JavaScript, the DOM or Node, rather than by a package. */
export function isPlatform(symbol: ts.Symbol | undefined): boolean {
  const declaration = symbol?.declarations?.[0];
  return declaration !== undefined && isPlatformFile(declaration.getSourceFile());
}

const isPlatformFile = remembered(({ fileName }: ts.SourceFile) => PLATFORM_FILE.test(fileName));

/** A type with the same names for its members. Asking `Promise<User>` itself has the compiler instantiate them all. */
function uninstantiated(type: ts.Type): ts.Type {
  return isReference(type) && hasFixedMembers(type.target) ? type.target : type;
}

/** Not so for a class that extends its own type argument, or a mapped type. */
const hasFixedMembers = remembered(
  (type: ts.Type): boolean =>
    type.isClassOrInterface() &&
    (type.getBaseTypes() ?? []).every((base) => hasFixedMembers(isReference(base) ? base.target : base)),
);

/** The name of a class or interface of the platform, such as `Date`. */
export function platformName(type: ts.Type): string | undefined {
  const symbol = type.getSymbol();
  return symbol && symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface) && isPlatform(symbol)
    ? symbol.name
    : undefined;
}

export function isFunction(type: ts.Type): boolean {
  return uninstantiated(type).getCallSignatures().length > 0 || platformName(type) === "Function";
}

export function hasMember(type: ts.Type, name: string): boolean {
  return isObjectLike(type) && uninstantiated(type).getProperty(name) !== undefined;
}

/** A well-known symbol's property, such as `asyncIterator`. */
export function symbolMember(type: ts.Type, name: string): ts.Symbol | undefined {
  if (!isObjectLike(type)) return undefined;
  const prefix = `__@${name}@`;
  const find = (holder: ts.Type): ts.Symbol | undefined =>
    holder.getProperties().find(({ escapedName }) => (escapedName as string).startsWith(prefix));
  return find(uninstantiated(type)) && find(type);
}

export function memberCount(type: ts.Type): number {
  return uninstantiated(type).getProperties().length;
}

export function isThenable(type: ts.Type): boolean {
  return hasMember(type, "then");
}

export function isStream(type: ts.Type): boolean {
  return (hasMember(type, "pipe") && hasMember(type, "read")) || hasMember(type, "getReader");
}

export function isError(type: ts.Type): boolean {
  return hasMember(type, "stack") && hasMember(type, "message") && hasMember(type, "name");
}

export function isOptional(symbol: ts.Symbol): boolean {
  return (symbol.flags & ts.SymbolFlags.Optional) !== 0;
}

export function isHidden(symbol: ts.Symbol): boolean {
  if (/^(?:__@|__#|#)/.test(symbol.name)) return true;
  const declaration = symbol.valueDeclaration;
  return (
    declaration !== undefined &&
    (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0
  );
}

export function typeArguments(type: ts.Type, checker: ts.TypeChecker): readonly ts.Type[] {
  return isReference(type) ? checker.getTypeArguments(type) : [];
}

function isReference(type: ts.Type): type is ts.TypeReference {
  return (
    (type.flags & ts.TypeFlags.Object) !== 0 && ((type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference) !== 0
  );
}

export function isTuple(type: ts.Type, checker: ts.TypeChecker): type is ts.TupleTypeReference {
  return checker.isTupleType(type);
}

/** The element type of an array, or of an interface that extends one. */
export function elementOf(type: ts.Type, checker: ts.TypeChecker): ts.Type | undefined {
  if (checker.isArrayType(type)) return typeArguments(type, checker)[0];
  return hasMember(type, "flatMap") && hasMember(type, "length") ? type.getNumberIndexType() : undefined;
}

/** A generic class is instantiated anew by each generic method that returns it, so its symbol is what repeats. */
export function kindOf(type: ts.Type): unknown {
  const symbol = type.getSymbol();
  return symbol && !symbol.name.startsWith("__") ? symbol : (type.aliasSymbol ?? type);
}

/** The classes and interfaces that a type extends, as `kindOf` names them. */
export function basesOf(type: ts.Type): unknown[] {
  return (type.getBaseTypes() ?? []).flatMap((base) => [kindOf(base), ...basesOf(base)]);
}
