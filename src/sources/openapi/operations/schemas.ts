import { alternatives, mergedObject } from "../../../catalog/flat-input.js";
import { type Schema, type SharedTypes, isAny } from "../../../catalog/schema.js";
import { isRecord } from "../../../values/shapes.js";
import {
  type Composition,
  type Union,
  compose,
  isNullable,
  itemsOf,
  propertiesOf,
  stated,
  typesOf,
} from "../document/composition.js";
import type { Description } from "../document/description.js";
import { type Node, isSet, listOf, nodeOf, textOf, textsOf } from "../document/nodes.js";
import { notesOf } from "./notes.js";

/** Unions multiply where they meet. Past this many alternatives, the service is left to choose. */
const MOST_COMBINED = 64;
const LONG_ENUM = 30;
const MOST_TYPES = 200_000;
const READ_ONLY = "it is read-only: the service sets it";
const NULL: Schema = { type: "null" };
const STRUCTURE = ["type", "properties", "required", "additionalProperties", "items", "prefixItems", "enum", "const"];

type Scalar = string | number | boolean;

/** Turns a description's schemas into the catalog's. Each object, array and union is a shared type, built once. */
export class Schemas {
  private readonly types: (Schema | Composition)[] = [];
  private readonly refs = new Map<string, number>();
  private readonly numbers = new Map<object, number>();

  constructor(private readonly description: Description) {}

  /** What fits all of `schemas`. */
  of(...schemas: unknown[]): Schema {
    return this.ofComposed(compose(this.description, schemas));
  }

  readonly lookUp: SharedTypes = (ref) => {
    const type = this.types[ref] ?? {};
    if (!("parts" in type)) return type;
    // A type that is asked for while it is being built is anything.
    this.types[ref] = {};
    return (this.types[ref] = this.shape(type));
  };

  /** Indexed by `Schema.ref`. */
  finish(): Schema[] {
    const all: Schema[] = [];
    while (all.length < this.types.length) all.push(this.lookUp(all.length));
    return all;
  }

  private ofComposed(composition: Composition): Schema {
    const { parts, unions, fault } = composition;
    const notes = notesOf(parts);
    if (fault) return notes;
    const types = typesOf(parts);
    const members = unions.flatMap((union) => union.members.map((member) => compose(this.description, [member])));
    // Scalars, their unions and plain lists stay in place, where paging and search can see what they are.
    const isList = types.includes("array") && parts.length === 1 && !leadsToList(this.description, parts);
    const isInline =
      unions.length === 0
        ? isList || isSmall(parts)
        : isSmall(parts) && members.every((one) => one.unions.length === 0 && isSmall(one.parts));
    if (isInline) return { ...this.shape(composition), ...notes };
    const key = [
      ...parts.filter((part) => STRUCTURE.some((keyword) => keyword in part)).map((part) => this.numberOf(part)),
      ...unions.map(({ members }) => this.numberOf(members)),
      isNullable(parts),
    ].join();
    let ref = this.refs.get(key);
    if (ref === undefined) {
      if (this.types.length >= MOST_TYPES) return notes;
      this.refs.set(key, (ref = this.types.push(composition) - 1));
    }
    return { ref, ...notes };
  }

  private numberOf(node: object): number {
    const number = this.numbers.get(node) ?? this.numbers.size;
    this.numbers.set(node, number);
    return number;
  }

  private shape({ parts, unions }: Composition): Schema {
    const [union] = unions;
    const combined = unions.reduce((product, { members }) => product * members.length, 1);
    if (unions.length > 1 && combined > MOST_COMBINED) return {};
    const options = union ? this.members(parts, union) : this.byType(parts);
    if (options.some(isAny)) return {};
    if (isNullable(parts) && !options.some(({ type }) => type === "null")) options.push(NULL);
    return options.length === 1 && options[0] && options[0].ref === undefined ? options[0] : { anyOf: options };
  }

  private members(parts: Node[], { members, inclusive }: Union): Schema[] {
    // The member comes first, so that its own type and notes win.
    const options = members.map((member) => {
      const composition = compose(this.description, [member, ...parts]);
      const { description, default: initial, deprecated, ...shape } = this.ofComposed(composition);
      const own = notesOf(compose(this.description, [member]).parts).description;
      return own ? { ...shape, description: own } : shape;
    });
    if (!inclusive) return options;
    // The catalog's objects are closed, so a value that fits two members at once needs one that has the fields of both.
    const objects = options.flatMap((one) => alternatives(one, this.lookUp)).filter(({ type }) => type === "object");
    const merged = mergedObject(objects, this.lookUp);
    const count = ({ properties = {} }: Schema): number => Object.keys(properties).length;
    return objects.every((one) => count(one) === count(merged)) ? options : [...options, merged];
  }

  private byType(parts: Node[]): Schema[] {
    const types = typesOf(parts);
    const listed = valuesOf(parts);
    const values = listed?.filter(isScalar).map((value) => asDeclared(value, types)) ?? [];
    if (values.length > 0 && !types.includes("array") && !types.includes("object")) {
      const [type, ...others] = new Set(values.map(scalarType));
      const isOpen = type === "string" && parts.some((part) => nodeOf(part["x-ms-enum"]).modelAsString === true);
      if (isOpen) return [{ type, examples: values.map(String) }];
      const takesNull = listed?.includes(null) || types.includes("null");
      return [{ type: others.length > 0 ? undefined : type, enum: [...new Set(values)] }, ...(takesNull ? [NULL] : [])];
    }
    if (types.length === 0) return [{}];
    return types.map((type): Schema => {
      if (type === "object") return this.object(parts);
      if (type === "array") return this.array(parts);
      return type === "string" || type === "number" || type === "boolean" ? { type } : NULL;
    });
  }

  private array(parts: Node[]): Schema {
    const leading = listOf(stated(parts, "prefixItems"));
    const prefixItems = leading.length > 0 ? leading.map((one) => this.of(one)) : undefined;
    return { type: "array", prefixItems, items: this.of(...itemsOf(parts)) };
  }

  private object(parts: Node[]): Schema {
    const required = new Set(parts.flatMap((part) => (Array.isArray(part.required) ? textsOf(part.required) : [])));
    const declared = propertiesOf(parts);
    const properties = new Map<string, Schema>();
    const refused = new Map<string, string>();
    for (const [name, schemas] of declared) {
      const composition = compose(this.description, schemas);
      if (isSet(stated(composition.parts, "readOnly"))) refused.set(name, READ_ONLY);
      else properties.set(name, this.ofComposed(composition));
    }
    const values = this.otherValues(parts, declared.size);
    for (const name of required) if (!declared.has(name)) properties.set(name, values ?? {});
    return {
      type: "object",
      properties: Object.fromEntries(properties),
      required: [...required].filter((name) => properties.has(name)),
      values,
      refused: refused.size > 0 ? Object.fromEntries(refused) : undefined,
    };
  }

  /** An object that lists its properties takes no others unless it says so: a service would ignore a misspelt one. */
  private otherValues(parts: Node[], declared: number): Schema | undefined {
    const others = parts.map((part) => part.additionalProperties);
    if (parts.some((part) => part.patternProperties ?? part.if ?? part.dependentSchemas)) return {};
    if (others.some(isRecord)) return this.of(...others);
    // With a discriminator and no list of kinds, it stands for kinds that have more properties.
    const isBase = parts.find((part) => part.properties)?.discriminator && !parts.some((one) => one.oneOf ?? one.anyOf);
    return others.includes(true) || isBase || (declared === 0 && !others.includes(false)) ? {} : undefined;
  }
}

function isSmall(parts: Node[]): boolean {
  const types = typesOf(parts);
  return !types.includes("object") && !types.includes("array") && listOf(stated(parts, "enum")).length < LONG_ENUM;
}

/** A list of lists could hold itself, and only a shared type can. */
function leadsToList(description: Description, parts: Node[]): boolean {
  return (
    parts.some((part) => part.prefixItems) || typesOf(compose(description, itemsOf(parts)).parts).includes("array")
  );
}

/** The values that every part allows, if any lists them. */
function valuesOf(parts: Node[]): unknown[] | undefined {
  const lists = parts.map((part) => ("const" in part ? [part.const] : listOf(part.enum))).filter((one) => one.length);
  const [first, ...others] = lists;
  if (!first) return undefined;
  const common = first.filter((value) => others.every((list) => list.includes(value)));
  return common.length > 0 ? common : first;
}

/** YAML makes a number of the `1` in a list of strings, and people quote the numbers in a list of numbers. */
function asDeclared(value: Scalar, types: string[]): Scalar {
  if (types.length === 0 || types.includes(typeof value)) return value;
  if (types.includes("string")) return String(value);
  if (types.includes("boolean") && /^(?:true|false)$/.test(String(value))) return value === "true";
  return types.includes("number") && /^-?\d+(?:\.\d+)?$/.test(textOf(value) ?? "") ? Number(value) : value;
}

function scalarType(value: Scalar): Schema["type"] {
  return typeof value === "string" ? "string" : typeof value === "number" ? "number" : "boolean";
}

function isScalar(value: unknown): value is Scalar {
  return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
}
