import { alternatives } from "./flat-input.js";
import { portableKey } from "./portable-key.js";
import { ANY_KEY } from "./schema-path.js";
import { type Json, type Native, type Schema, type SharedTypes, isAny, resolved } from "./schema.js";
import { typeText } from "./signature.js";

/** The part of JSON Schema that every MCP client accepts. */
export type JsonSchema = {
  type?: NonNullable<Schema["type"]>;
  description?: string;
  default?: Json;
  deprecated?: true;
  enum?: (string | number | boolean)[];
  examples?: (string | number)[];
  anyOf?: JsonSchema[];
  items?: JsonSchema;
  minItems?: number;
  maxItems?: number;
  properties?: Record<string, JsonSchema>;
  required?: string[];
  additionalProperties?: JsonSchema;
};

/** How much of a schema is shown. */
export interface Detail {
  /** How many levels of objects show their properties. */
  depth: number;
  descriptionChars: number;
  /** A longer enum is replaced by its path or, with `sampleEnums`, by this many examples. */
  enumValues: number;
  sampleEnums?: true;
}

const SCALARS: JsonSchema[] = [{ type: "string" }, { type: "number" }, { type: "boolean" }];
const ANY_ELEMENT: JsonSchema[] = [...SCALARS, { type: "object" }, { type: "null" }];
// Clients send an untyped parameter as a string, so "anything" is spelled out.
const ANY_JSON: JsonSchema[] = [...ANY_ELEMENT, { type: "array", items: { anyOf: ANY_ELEMENT } }];
const BINARY: JsonSchema[] = [
  { type: "string" },
  { type: "object", properties: { base64: { type: "string" } }, required: ["base64"] },
];
const NAMED_BINARY: JsonSchema = {
  type: "object",
  properties: { base64: { type: "string" }, text: { type: "string" }, name: { type: "string" } },
};
const NATIVE_FORMS: Record<Exclude<Native, "map" | "set">, JsonSchema[]> = {
  date: [{ type: "string", description: "An ISO 8601 date." }],
  bigint: [{ type: "string", description: "An integer, in digits." }],
  url: [{ type: "string", description: "A URL." }],
  regexp: [{ type: "string", description: "A regular expression." }],
  bytes: BINARY,
  arraybuffer: BINARY,
  stream: BINARY,
  blob: [{ type: "string" }, NAMED_BINARY],
};
/** Arrays directly inside arrays take no step in a path, so they are limited apart from `depth`. */
const MAX_ARRAY_NESTING = 3;

interface Place {
  path: string;
  depth: number;
  arrays: number;
  /** The bodies of the objects and arrays around this one. Meeting one again is a cycle. */
  enclosing: unknown[];
}

/** One translation of a schema at one level of detail. It stops working once it has visited `budget` types. */
export class Translation {
  /** Something was left out that a greater depth would show. */
  cutByDepth = false;

  constructor(
    private readonly shared: SharedTypes,
    private readonly detail: Detail,
    private budget: number,
  ) {}

  /** `path` is where `schema` sits in the operation's input. Undefined if the budget ran out. */
  of(schema: Schema, path: string): JsonSchema | undefined {
    const result = this.node(schema, { path, depth: this.detail.depth, arrays: 0, enclosing: [] });
    return this.budget < 0 ? undefined : result;
  }

  private node(schema: Schema, place: Place): JsonSchema {
    if (this.budget < 0) return {};
    const members = alternatives(schema, this.shared);
    this.budget -= members.length;
    const forms = members.flatMap((member) => this.forms(member, place));
    const distinct =
      forms.length > 1 ? [...new Map(forms.map((form) => [JSON.stringify(form), form])).values()] : forms;
    const shape: JsonSchema = distinct.length > 1 ? { anyOf: distinct } : (distinct[0] ?? { type: "null" });
    const notes = resolved(schema, this.shared);
    const docs = clipped(notes.description ?? "", this.detail.descriptionChars);
    const description = [docs, shape.description].filter(Boolean).join(" ");
    return {
      ...shape,
      ...(description && { description }),
      ...(notes.default !== undefined && this.detail.descriptionChars > 0 && { default: notes.default }),
      ...(notes.deprecated && { deprecated: true }),
    };
  }

  private forms(member: Schema, place: Place): JsonSchema[] {
    const { type, native, examples } = member;
    if (native && native !== "map" && native !== "set") return NATIVE_FORMS[native];
    if (member.enum) return this.enums(member.enum, place);
    if (type === "array" || native === "set") return [this.array(member, place)];
    if (type === "object" || native === "map") return [this.object(member, place)];
    if (!type) return ANY_JSON;
    return [{ type, ...(examples && { examples: examples.slice(0, this.detail.enumValues) }) }];
  }

  private enums(values: (string | number | boolean)[], place: Place): JsonSchema[] {
    return SCALARS.flatMap(({ type }): JsonSchema[] => {
      const own = values.filter((value) => typeof value === type);
      if (own.length <= this.detail.enumValues) return own.length > 0 ? [{ type, enum: own }] : [];
      if (this.detail.sampleEnums) {
        const examples = own.slice(0, this.detail.enumValues).filter((value) => typeof value !== "boolean");
        return [{ type, description: `One of ${own.length} values, of which these are the first.`, examples }];
      }
      return [{ type, description: `One of ${own.length} values: describe path "${place.path}".` }];
    });
  }

  private array({ items, prefixItems, minItems }: Schema, place: Place): JsonSchema {
    const body = prefixItems ?? items;
    if (place.arrays >= MAX_ARRAY_NESTING || (body && place.enclosing.includes(body))) {
      return { type: "array", items: { anyOf: ANY_ELEMENT } };
    }
    const inside = { ...place, arrays: place.arrays + 1, enclosing: [...place.enclosing, body] };
    const array: JsonSchema = { type: "array", ...(minItems && { minItems }) };
    if (!prefixItems?.length) return { ...array, items: this.node(items ?? {}, inside) };
    // Drafts of JSON Schema disagree on tuples, so the order is given in words.
    return {
      ...array,
      items: this.node({ anyOf: [prefixItems, items ?? []].flat() }, inside),
      ...(!items && { maxItems: prefixItems.length }),
      description: `In order: ${typeText({ type: "array", prefixItems, items }, this.shared)}.`,
    };
  }

  private object({ properties = {}, required = [], values }: Schema, place: Place): JsonSchema {
    const named = Object.entries(properties);
    const typedValues = values && !isAny(values) ? values : undefined;
    const body = named.length > 0 ? properties : typedValues;
    if (!body) return { type: "object" };
    const repeats = place.enclosing.includes(body);
    if (repeats || place.depth <= 0) {
      this.cutByDepth ||= !repeats;
      return { type: "object", description: `Fields: describe path "${place.path}".` };
    }
    const enclosing = [...place.enclosing, body];
    const child = (key: string, schema: Schema): JsonSchema =>
      this.node(schema, {
        path: place.path ? `${place.path}.${key}` : key,
        depth: place.depth - 1,
        arrays: 0,
        enclosing,
      });
    const shownKey = (key: string): string => (place.path ? key : portableKey(key));
    return {
      type: "object",
      ...(named.length > 0 && {
        properties: Object.fromEntries(named.map(([key, schema]) => [shownKey(key), child(shownKey(key), schema)])),
      }),
      ...(required.length > 0 && { required: required.map(shownKey) }),
      ...(typedValues && { additionalProperties: child(ANY_KEY, typedValues) }),
    };
  }
}

/** At most `room` characters and an ellipsis, ending with a whole word. */
export function clipped(text: string, room: number): string {
  if (text.length <= room) return text;
  return room > 0 ? `${text.slice(0, room).replace(/\s+\S*$|[\ud800-\udbff]$/, "")}…` : "";
}
