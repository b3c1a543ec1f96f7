// What `describe_operation` says of the argument `selection`.
import {
  type GraphQLNamedType,
  type GraphQLSchema,
  type GraphQLType,
  isAbstractType,
  isRequiredArgument,
} from "graphql";
import { type Field, connectionOf, fieldsOf, isLeaf, isPlain, isRoot } from "./fields.js";

/** A longer description is clipped. */
const ROOM = 1480;
/** Tried in order: how many of a nested type's scalars to show, and whether to list the type's own. */
const DETAILS = [
  [8, true],
  [2, true],
  [0, true],
  [0, false],
] as const;

export function selectionHelp(
  schema: GraphQLSchema,
  type: GraphQLNamedType,
  argument: string,
  isNode: boolean,
): string {
  const fields = fieldsOf(type).filter((field) => !field.deprecationReason && !isRoot(schema, field.type));
  const members = isAbstractType(type) ? schema.getPossibleTypes(type).filter((one) => !isRoot(schema, one)) : [];
  const opening = `The fields to get of ${isNode ? "each" : "the"} ${type.name}, in GraphQL syntax. Default: the scalar ones. For their types and arguments, describe path "${argument}" or "${argument}.FIELD".`;
  const texts = DETAILS.map(([width, listsScalars]) => {
    const shown = fields.filter((field) => listsScalars || !isLeaf(field.type) || !isPlain(field));
    const parts = [
      ...shown.map((field) => `${field.name}${argumentsOf(field, width > 0)}${inner(field.type, width)}`),
      ...members.map((member) => `... on ${member.name}${inner(member, width)}`),
    ];
    return `${opening} ${listsScalars ? "It has" : "Beside those it has"}: ${parts.join(" ")}`;
  });
  return texts.find((text) => text.length <= ROOM) ?? `${texts.at(-1)?.slice(0, ROOM).replace(/ \S*$/, "")} …`;
}

function argumentsOf({ args }: Field, withOptional: boolean): string {
  const names = args.flatMap((one) => (isRequiredArgument(one) ? [`${one.name}!`] : withOptional ? [one.name] : []));
  return names.length > 0 ? `(${names.join(" ")})` : "";
}

function inner(type: GraphQLType, width: number): string {
  if (isLeaf(type)) return "";
  if (width === 0) return "{…}";
  const connection = connectionOf(type);
  if (connection) {
    const node = inner(connection.node, width);
    return connection.list === "nodes" ? ` { nodes${node} }` : ` { edges { node${node} } }`;
  }
  const all = fieldsOf(type);
  const names = all
    .filter((field) => isLeaf(field.type) && isPlain(field))
    .slice(0, width)
    .map(({ name }) => name);
  return ` { ${[...names, ...(names.length < all.length || all.length === 0 ? ["…"] : [])].join(" ")} }`;
}
