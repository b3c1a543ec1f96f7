// GraphQL's types as the catalog's schemas: input types to be checked, and output types to be read by whoever writes a selection.
import {
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLInputType,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isAbstractType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
  isRequiredArgument,
  isScalarType,
} from "graphql";
import type { Json, Schema } from "../../catalog/schema.js";
import { type Field, fieldsOf, isRoot } from "./fields.js";

const SCALARS = new Map<string, Schema>([
  ["String", { type: "string" }],
  ["Int", { type: "number" }],
  ["Float", { type: "number" }],
  ["Boolean", { type: "boolean" }],
  ["ID", { anyOf: [{ type: "string" }, { type: "number" }] }],
]);
/** A custom scalar can be any JSON. One of these is text wherever it is used. */
const TEXT_SCALAR = /^(?:AWS|ISO8601)?(?:date(?:time)?|time|ur[il]|uuid|email(?:address)?|html|cursor)$|string$/i;
const LONGEST_SPELLING = 500;

export class Schemas {
  readonly shared: Schema[] = [];
  private readonly numbers = new Map<GraphQLNamedType, number>();
  private readonly pending: GraphQLNamedType[] = [];

  constructor(private readonly schema: GraphQLSchema) {}

  /** Arguments, or the fields of an input type. */
  object(
    members: readonly (GraphQLArgument | GraphQLInputField)[],
  ): Schema & { properties: Record<string, Schema>; required: string[] } {
    const properties = members.map(({ name, type, description, defaultValue, deprecationReason }): [string, Schema] => {
      const named = getNamedType(type);
      const custom =
        isScalarType(named) &&
        !SCALARS.has(named.name) &&
        `(${named.name}${named.description ? `: ${named.description.trim()}` : ""})`;
      const docs = [description?.trim(), custom].filter(Boolean).join(" ");
      return [
        name,
        {
          ...this.input(type),
          ...(docs && { description: docs }),
          ...(defaultValue !== undefined && defaultValue !== null && { default: defaultValue as Json }),
          ...(deprecationReason && { deprecated: true }),
        },
      ];
    });
    const required = members.filter(({ type, defaultValue }) => isNonNullType(type) && defaultValue === undefined);
    return { type: "object", properties: Object.fromEntries(properties), required: required.map(({ name }) => name) };
  }

  /** The number of a type among the shared ones. Its schema is there after `finish`. */
  ref(type: GraphQLNamedType): number {
    let number = this.numbers.get(type);
    if (number === undefined) this.numbers.set(type, (number = this.pending.push(type) - 1));
    return number;
  }

  /** A loop, because a chain of types can be longer than the stack. */
  finish(): Schema[] {
    for (const type of this.pending) {
      if (isEnumType(type)) this.shared.push({ type: "string", enum: type.getValues().map(({ name }) => name) });
      else
        this.shared.push(
          isInputObjectType(type) ? this.object(Object.values(type.getFields())) : this.selectable(type),
        );
    }
    return this.shared;
  }

  /** The part of `input` that is known so far, for paging to look into. */
  lookUp = (ref: number): Schema => {
    const type = this.pending[ref];
    return isInputObjectType(type)
      ? this.object(Object.values(type.getFields()))
      : isEnumType(type)
        ? { type: "string" }
        : {};
  };

  private input(type: GraphQLInputType): Schema {
    const bare = getNullableType(type);
    let schema: Schema;
    if (isListType(bare)) schema = { type: "array", items: this.input(bare.ofType) };
    else if (isScalarType(bare)) schema = scalar(bare.name);
    else schema = { ref: this.ref(bare) };
    // Null is not the same as absent: it clears a field.
    return isNonNullType(type) || Object.keys(schema).length === 0
      ? schema
      : { anyOf: [...(schema.anyOf ?? [schema]), { type: "null" }] };
  }

  /** In the form that `catalog/selectable.ts` shows. */
  private selectable(type: GraphQLNamedType): Schema {
    const fields = fieldsOf(type).filter((field) => !isRoot(this.schema, field.type));
    const members = isAbstractType(type)
      ? this.schema.getPossibleTypes(type).filter((one) => !isRoot(this.schema, one))
      : [];
    const properties = [
      ...fields.map((field): [string, Schema] => [
        field.name,
        {
          ...(!isScalarType(getNamedType(field.type)) && { ref: this.ref(getNamedType(field.type)) }),
          description: `${signatureOf(field)}\n${field.description?.trim() ?? ""}`.trim(),
          ...(field.deprecationReason && { deprecated: true }),
        },
      ]),
      ...members.map((member): [string, Schema] => [member.name, { ref: this.ref(member) }]),
    ];
    return { type: "object", properties: Object.fromEntries(properties) };
  }
}

function scalar(name: string): Schema {
  return SCALARS.get(name) ?? (TEXT_SCALAR.test(name) ? { type: "string" } : {});
}

/** `(first: Int, state: OPEN|CLOSED): IssueConnection`. No path leads into an argument's type, so it is spelled out. */
function signatureOf({ args, type }: Field): string {
  const ordered = [...args.filter(isRequiredArgument), ...args.filter((one) => !isRequiredArgument(one))];
  const listed = ordered.map((one) => `${one.name}: ${spelled(one.type, 1)}`).join(", ");
  return `${listed && `(${listed})`}: ${String(type)}`;
}

function spelled(type: GraphQLInputType, depth: number): string {
  const named = getNamedType(type);
  let inner = named.name;
  if (isEnumType(named))
    inner = named
      .getValues()
      .map(({ name }) => name)
      .join("|");
  if (isInputObjectType(named) && depth > 0)
    inner = `{${Object.values(named.getFields())
      .map((one) => `${one.name}: ${spelled(one.type, depth - 1)}`)
      .join(", ")}}`;
  const cut =
    inner.length > LONGEST_SPELLING ? `${inner.slice(0, LONGEST_SPELLING).replace(/[|,][^|,]*$/, "")} …` : inner;
  return String(type).replace(named.name, cut);
}
