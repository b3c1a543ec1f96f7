import { type GraphQLSchema, type GraphQLType, getNamedType, getNullableType, isListType, isUnionType } from "graphql";
import type { ResultShape } from "../../catalog/result-shape.js";
import { type Field, fieldsOf, isLeaf, isPlain, isRoot } from "./fields.js";

const KINDS = new Map<string, ResultShape["kind"]>([
  ["Int", "number"],
  ["Float", "number"],
  ["Boolean", "boolean"],
]);

/** Chooses the fields that a type shows at a depth. */
type Choice = (type: GraphQLType, depth: number) => Field[];

/** All that can be selected without arguments. */
export function plainFields(schema: GraphQLSchema): Choice {
  return (type) => fieldsOf(type).filter((field) => isPlain(field) && !isRoot(schema, field.type));
}

/** A type as paging, outlines and the search for credentials see a result. */
export function shapeOf(type: GraphQLType, choose: Choice, depth = 0): ResultShape {
  const [bare, named] = [getNullableType(type), getNamedType(type)];
  const kind = isListType(bare) ? "array" : isLeaf(type) ? (KINDS.get(named.name) ?? "string") : "object";
  let fields: Map<string, ResultShape> | undefined;
  const members = (): Field[] =>
    kind !== "object"
      ? []
      : isUnionType(named)
        ? named.getTypes().flatMap((member) => choose(member, depth + 1))
        : choose(named, depth);
  return {
    kind,
    name: named.name,
    fields: () => (fields ??= new Map(members().map((field) => [field.name, shapeOf(field.type, choose, depth + 1)]))),
    item: () => (isListType(bare) ? shapeOf(bare.ofType, choose, depth) : undefined),
    methods: () => [],
    elements: () => [],
    iterates: () => false,
  };
}
