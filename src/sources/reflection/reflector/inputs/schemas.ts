import { ts } from "ts-morph";
import type { Native, Schema } from "../../../../catalog/schema.js";
import { notesOf, type Notes } from "../types/docs.js";
import {
  branches,
  concrete,
  elementOf,
  isFunction,
  isHidden,
  isObjectLike,
  isOptional,
  isStream,
  isThenable,
  isTuple,
  isUntyped,
  platformName,
  symbolMember,
  typeArguments,
  typeName,
} from "../types/inspect.js";
import { withoutLocalPath } from "./local-paths.js";
import { isChosenByCaller } from "./open-entities.js";
import { isTransportProperty, NOT_DATA, TRANSPORT } from "./plumbing.js";
import { unionOf } from "./unions.js";

const NATIVES: Record<string, Native> = {
  Date: "date",
  URL: "url",
  RegExp: "regexp",
  Buffer: "bytes",
  Uint8Array: "bytes",
  ArrayBufferView: "bytes",
  ArrayBuffer: "arraybuffer",
  Blob: "blob",
  File: "blob",
  Readable: "stream",
  ReadStream: "stream",
  Stream: "stream",
};

const LISTS = new Set(["Iterable", "ArrayLike", "ConcatArray"]);
const ANY_OBJECT: Schema = { type: "object", values: {} };
/** A generic that wraps its own argument expands for ever. Past this many nestings of one type, the rest is any object. */
const MAX_SELF_NESTING = 4;
const MAX_SHARED = 150_000;
/** An enum longer than this is stored once. */
const INLINE_ENUM = 8;
const MAX_LEGEND = 40;

interface Pending {
  ref: number;
  type: ts.Type;
  parent?: Pending;
  /** It stands for a generic, which may have more fields than it declares. */
  open: boolean;
}

/** Turns declared types into schemas. `undefined` stands for a type that JSON cannot give, such as a function. */
export class Schemas {
  private readonly shared: Schema[] = [];
  private readonly known = new Map<ts.Type, Schema | undefined>();
  private readonly pending: Pending[] = [];
  private current: Pending | undefined;

  constructor(private readonly checker: ts.TypeChecker) {}

  of(declared: ts.Type): Schema | undefined {
    if (this.known.has(declared)) return this.known.get(declared);
    if (declared.flags & ts.TypeFlags.Conditional && branches(declared, this.checker).some(isAnyButNull)) return {};
    // A union or array that contains itself meets this entry on the way down, and accepts any JSON from there.
    this.known.set(declared, {});
    const type = concrete(declared, this.checker);
    // Of `object & {id: string}`, the part that has fields.
    const fields =
      type.isIntersection() && type.types.some(({ flags }) => flags & ts.TypeFlags.NonPrimitive)
        ? (type.types.find(isObjectLike) ?? type)
        : type;
    const isOpen =
      isChosenByCaller(declared, this.checker) && this.isPlainObject(fields) && !isTuple(fields, this.checker);
    const schema = isOpen ? this.refer(fields, true) : type === declared ? this.read(type) : this.of(type);
    this.known.set(declared, schema);
    return schema;
  }

  /** A property's schema with its notes. */
  ofProperty(property: ts.Symbol): Schema | undefined {
    const schema = this.of(this.checker.getTypeOfSymbol(property));
    const notes = schema && notesOf(property, this.checker);
    return schema && withNotes(withoutLocalPath(property.name, schema, notes?.description), notes);
  }

  /** Whether the type is an object of declared properties, which could be lifted. */
  isPlainObject(type: ts.Type): boolean {
    return isObjectLike(type) && this.isData(type) && !this.special(type) && !elementOf(type, this.checker);
  }

  /** Fills in the object types that have been referred to. A queue, because SDK types nest too deep for recursion. */
  finish(): Schema[] {
    for (const next of this.pending) this.fill(next);
    return this.shared;
  }

  /** A shared type, filled in ahead of its turn. */
  readonly lookUp = (ref: number): Schema => {
    const waiting = this.shared[ref] === ANY_OBJECT && this.pending.findLast((one) => one.ref === ref);
    if (waiting) this.fill(waiting);
    return this.shared[ref] ?? ANY_OBJECT;
  };

  private fill(next: Pending): void {
    if (this.shared[next.ref] !== ANY_OBJECT) return;
    this.current = next;
    const schema = this.object(next.type);
    this.shared[next.ref] = next.open ? { ...schema, values: schema.values ?? {} } : schema;
    this.current = undefined;
  }

  private read(type: ts.Type): Schema | undefined {
    if (isUntyped(type)) return {};
    if (type.isUnion()) return this.union(type);
    const primitive = primitiveOf(type, this.checker);
    if (primitive) return primitive;
    if (type.flags & ts.TypeFlags.NonPrimitive) return ANY_OBJECT;
    if (type.isIntersection() && !isObjectLike(type))
      return this.of(type.types.find(isObjectLike) ?? this.checker.getUnknownType());
    if (!isObjectLike(type)) return undefined;
    if (isTuple(type, this.checker)) return this.tuple(type);
    const special = this.special(type);
    if (special) return special;
    const element = elementOf(type, this.checker);
    if (element) return this.list(element);
    return this.isData(type) ? this.refer(type) : undefined;
  }

  private union(type: ts.UnionType): Schema | undefined {
    const schema = unionOf(type.types.flatMap((member) => this.of(member) ?? []));
    if (schema?.type === "null") return undefined;
    const legend = enumLegend(type);
    if (schema && legend) return { ...schema, description: legend };
    return schema && (schema.enum?.length ?? 0) > INLINE_ENUM ? { ref: this.shared.push(schema) - 1 } : schema;
  }

  private list(element: ts.Type | undefined): Schema | undefined {
    const items = element ? this.of(element) : {};
    return items && { type: "array", items };
  }

  private tuple(type: ts.TupleTypeReference): Schema | undefined {
    const { fixedLength, minLength, elementFlags } = type.target;
    const elements = typeArguments(type, this.checker)
      .slice(0, elementFlags.length)
      .map((element) => this.of(element));
    if (elements.slice(0, minLength).includes(undefined)) return undefined;
    const prefixItems = elements.slice(0, fixedLength).filter((element) => element !== undefined);
    const items = unionOf(elements.slice(fixedLength).filter((element) => element !== undefined));
    return { type: "array", prefixItems, minItems: minLength, items };
  }

  /** The platform's own classes, which the executor can build from JSON. */
  private special(type: ts.Type): Schema | undefined {
    const name = platformName(type) ?? "";
    const [first, second] = typeArguments(type, this.checker);
    if (Object.hasOwn(NATIVES, name)) return { native: NATIVES[name] };
    if (name === "ReadableStream" && type.getProperty("pipe")) return { native: "stream" };
    if (name === "Object") return ANY_OBJECT;
    if (/^(?:String|Number|Boolean)$/.test(name))
      return { type: name === "String" ? "string" : name === "Number" ? "number" : "boolean" };
    if (/^(?:Readonly)?Map$/.test(name)) return { native: "map", values: (second && this.of(second)) ?? {} };
    if (/^(?:Readonly)?Set$/.test(name)) return { native: "set", items: (first && this.of(first)) ?? {} };
    if (LISTS.has(name)) return this.list(first);
    const base = type.isIntersection() ? type.types : (type.getBaseTypes() ?? []);
    return base
      .map((part) => platformName(part) && this.special(part))
      .find((part): part is Schema => Boolean(part) && !isStream(type));
  }

  /** An object with a method that it cannot do without, or with private state, has to be constructed. */
  private isData(type: ts.Type): boolean {
    if (isFunction(type) || type.getConstructSignatures().length > 0 || isThenable(type)) return false;
    if (symbolMember(type, "iterator") || symbolMember(type, "asyncIterator")) return false;
    return !type.getProperties().some((member) => {
      if (isOptional(member) || member.name === "toJSON") return false;
      if (member.flags & ts.SymbolFlags.Method) return true;
      return isHidden(member)
        ? !member.name.startsWith("__@")
        : member.valueDeclaration !== undefined && hasFunctionType(member.valueDeclaration);
    });
  }

  private refer(type: ts.Type, open = false): Schema {
    const origin = (one: ts.Type): unknown => one.aliasSymbol ?? one.getSymbol();
    let nesting = 0;
    let depth = 0;
    for (let above = this.current; above; above = above.parent, depth++) {
      if (origin(type) && origin(above.type) === origin(type)) nesting++;
    }
    if ((nesting >= MAX_SELF_NESTING && depth > 5) || depth > 40 || this.shared.length > MAX_SHARED) return ANY_OBJECT;
    const ref = this.shared.push(ANY_OBJECT) - 1;
    this.pending.push({ ref, type, parent: this.current, open });
    return { ref };
  }

  private object(type: ts.Type): Schema {
    const properties: Record<string, Schema> = {};
    const refused: Record<string, string> = {};
    const required: string[] = [];
    for (const property of type.getProperties()) {
      if (isHidden(property) || property.flags & ts.SymbolFlags.Method) continue;
      const plumbing = isTransportProperty(property, this.checker);
      const schema = plumbing ? undefined : this.ofProperty(property);
      if (schema) properties[property.name] = schema;
      else refused[property.name] = plumbing ? TRANSPORT : NOT_DATA;
      if (schema && isRequired(property, this.checker)) required.push(property.name);
    }
    const index =
      type.getStringIndexType() ?? type.getNumberIndexType() ?? this.checker.getIndexInfosOfType(type)[0]?.type;
    // `{}` and an empty interface accept any object, and so does a mapped type over a generic.
    const values = index ? this.of(index) : type.getProperties().length === 0 ? {} : undefined;
    return {
      type: "object",
      properties,
      required: required.length > 0 ? required : undefined,
      refused: Object.keys(refused).length > 0 ? refused : undefined,
      values,
    };
  }
}

/** Adds a declaration's docs to what the type itself has to say. */
export function withNotes(schema: Schema, notes: Notes | undefined): Schema {
  const both = schema.description &&
    notes?.description && { description: `${notes.description} ${schema.description}` };
  return { ...schema, ...notes, ...both };
}

/** The numbers of an enum mean nothing without their names. */
function enumLegend({ types }: ts.UnionType): string | undefined {
  const entries = types.flatMap((member) =>
    member.isNumberLiteral() && member.flags & ts.TypeFlags.EnumLiteral
      ? [`${member.value} = ${member.symbol.name}`]
      : [],
  );
  return entries.length > 0 && entries.length <= MAX_LEGEND ? `${entries.join(", ")}.` : undefined;
}

/** Generators such as AWS's write a required field as `T | undefined`, with no question mark; it is still required. */
export function isRequired(property: ts.Symbol, checker: ts.TypeChecker): boolean {
  const inJavaScript = /\.[cm]?js$/.test(property.valueDeclaration?.getSourceFile().fileName ?? "");
  return !isOptional(property) && !(inJavaScript && isUntyped(checker.getTypeOfSymbol(property)));
}

/** `{}`, which is what `NonNullable<unknown>` comes to. */
function isAnyButNull(type: ts.Type): boolean {
  const isLiteral = isObjectLike(type) && !typeName(type) && !isFunction(type);
  return isLiteral && type.getProperties().length === 0 && !type.getStringIndexType() && !type.getNumberIndexType();
}

function hasFunctionType(declaration: ts.Declaration): boolean {
  const node =
    ts.isPropertySignature(declaration) || ts.isPropertyDeclaration(declaration) ? declaration.type : undefined;
  return node !== undefined && ts.isFunctionTypeNode(node);
}

function primitiveOf(type: ts.Type, checker: ts.TypeChecker): Schema | undefined {
  // A branded primitive, or `string & {}`.
  if (type.isIntersection()) return type.types.map((part) => primitiveOf(part, checker)).find(Boolean);
  if (type.isStringLiteral()) return { type: "string", enum: [type.value] };
  if (type.isNumberLiteral()) return { type: "number", enum: [type.value] };
  if (type.flags & ts.TypeFlags.BooleanLiteral)
    return { type: "boolean", enum: [checker.typeToString(type) === "true"] };
  if (type.flags & ts.TypeFlags.StringLike) return { type: "string" };
  if (type.flags & ts.TypeFlags.NumberLike) return { type: "number" };
  if (type.flags & ts.TypeFlags.BigIntLike) return { native: "bigint" };
  return type.flags & ts.TypeFlags.Null ? { type: "null" } : undefined;
}
