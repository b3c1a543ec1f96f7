import { type GraphQLSchema, type GraphQLType, getNamedType, isAbstractType, isUnionType } from "graphql";
import { type Field, connectionOf, fieldsOf, isLeaf, isPlain, isRoot } from "./fields.js";

/** Begins each alias that is ours, and that an answer is rid of again. */
export const OURS = "sdk2mcp_";
/** Then a number, `_` and the field's own name. Two members of a union may give one name different types. */
export const RENAMED = new RegExp(`^${OURS}\\d+_`);

const MOST_MEMBERS = 20;

/** The fields that a call gets when it names none: the scalars, or for a mere wrapper, the objects in it too. */
export function defaultFields(schema: GraphQLSchema, type: GraphQLType, opensWrappers = true): Field[] {
  const plain = fieldsOf(type).filter(isPlain);
  const scalars = plain.filter((field) => isLeaf(field.type));
  const isWrapper = scalars.every(({ name }) => /^(?:clientMutationId|ok|success|errors?|message|code)$/.test(name));
  if (!isWrapper || !opensWrappers) return scalars;
  return plain.filter(
    (field) =>
      !isRoot(schema, field.type) && !connectionOf(field.type) && (isLeaf(field.type) || field.args.length === 0),
  );
}

/** With its braces. Empty for a scalar. */
export function defaultSelection(schema: GraphQLSchema, type: GraphQLType, opensWrappers = true): string {
  if (isLeaf(type)) return "";
  const named = getNamedType(type);
  const spelled = (field: Field): string => `${field.name} ${defaultSelection(schema, field.type, false)}`.trim();
  const own = defaultFields(schema, type, opensWrappers).map(spelled);
  const members = isUnionType(named) ? named.getTypes().filter((member) => !isRoot(schema, member)) : [];
  const seen = new Map<string, string>();
  const fragments = members.flatMap((member, position) => {
    const scalars = defaultFields(schema, member, false).filter(
      ({ name }) => members.length <= MOST_MEMBERS || name === "id",
    );
    const names = scalars.map(({ name, type: fieldType }) => {
      if (!seen.has(name)) seen.set(name, String(fieldType));
      return seen.get(name) === String(fieldType) ? name : `${OURS}${position}_${name}: ${name}`;
    });
    return names.length > 0 ? [`... on ${member.name} { ${names.join(" ")} }`] : [];
  });
  return `{ ${[...(isAbstractType(named) || own.length === 0 ? ["__typename"] : []), ...own, ...fragments].join(" ")} }`;
}
