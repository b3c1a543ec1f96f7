// What a schema's output types are made of.
import {
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  type GraphQLType,
  getNamedType,
  getNullableType,
  isInterfaceType,
  isLeafType,
  isListType,
  isObjectType,
  isRequiredArgument,
} from "graphql";

export type Field = GraphQLField<unknown, unknown>;

export interface Connection {
  node: GraphQLNamedType;
  /** `nodes`, or `edges` where it has none. */
  list: "nodes" | "edges";
}

export function fieldsOf(type: GraphQLType): Field[] {
  const named = getNamedType(type);
  return isObjectType(named) || isInterfaceType(named) ? Object.values(named.getFields()) : [];
}

export function fieldOf(type: GraphQLType | undefined | null, name: string): Field | undefined {
  const named = type && getNamedType(type);
  return isObjectType(named) || isInterfaceType(named) ? named.getFields()[name] : undefined;
}

/** The type that a path of fields leads to. */
export function typeAt(type: GraphQLType, path: string[]): GraphQLType {
  return path.reduce((holder: GraphQLType, name) => fieldOf(holder, name)?.type ?? holder, type);
}

export function isList(type: GraphQLType): boolean {
  return isListType(getNullableType(type));
}

export function isLeaf(type: GraphQLType): boolean {
  return isLeafType(getNamedType(type));
}

/** It can be asked for by its name alone. */
export function isPlain(field: Field): boolean {
  return !field.deprecationReason && !field.args.some(isRequiredArgument);
}

/** From a root type every operation could be reached, past policy. */
export function isRoot(schema: GraphQLSchema, type: GraphQLType): boolean {
  const named = getNamedType(type);
  return [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()].some((root) => root === named);
}

export function connectionOf(type: GraphQLType): Connection | undefined {
  if (isList(type) || !fieldOf(fieldOf(type, "pageInfo")?.type, "hasNextPage")) return undefined;
  const [nodes, edges] = [fieldOf(type, "nodes"), fieldOf(type, "edges")];
  if (nodes && isList(nodes.type)) return { node: getNamedType(nodes.type), list: "nodes" };
  const node = edges && isList(edges.type) ? fieldOf(edges.type, "node") : undefined;
  return node && { node: getNamedType(node.type), list: "edges" };
}

/** The list in which a mutation's payload says why it did nothing. */
export function complaintsOf(type: GraphQLType): Field | undefined {
  const isComplaints = (field: Field): boolean => /^(?:errors|(?:\w*[uU]ser|validation)_?[eE]rrors)$/.test(field.name);
  return isList(type)
    ? undefined
    : fieldsOf(type).find((field) => isComplaints(field) && isPlain(field) && isList(field.type));
}
