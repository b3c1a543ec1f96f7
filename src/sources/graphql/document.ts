// The document that one call sends: its field, the selection, and the fields that must be there whatever was selected.
import {
  type DocumentNode,
  type FieldNode,
  type GraphQLNamedType,
  type GraphQLSchema,
  type GraphQLType,
  Kind,
  type SelectionNode,
  TypeInfo,
  getNamedType,
  getNullableType,
  parse,
  print,
  visit,
  visitWithTypeInfo,
} from "graphql";
import { OURS, defaultSelection } from "./default-selection.js";
import { type Connection, type Field, complaintsOf, connectionOf, fieldOf, isLeaf, isPlain, typeAt } from "./fields.js";
import type { Recipe } from "./recipe.js";
import { confine, fieldsIn, parseSelection } from "./selection.js";

/** The aliases of what is asked for beside the selection: a nested connection's page, a payload's complaints, an item's id. */
export const [MORE, COMPLAINTS, IDENTITY] = [`${OURS}more`, `${OURS}complaints`, `${OURS}id`];

export interface Composed {
  document: DocumentNode;
  /** For a connection: the field that holds its items, and whether those are the edges rather than their nodes. */
  items?: { list: Connection["list"]; keepsEdges: boolean };
  /** The key of a mutation's complaints. */
  complaints?: string;
}

export interface Order {
  schema: GraphQLSchema;
  recipe: Recipe;
  selection?: string;
  /** The names of the arguments that are sent. */
  given: string[];
  hides: (name: string) => boolean;
}

export function routeOf(schema: GraphQLSchema, { root, fields }: Recipe): Field[] {
  const route: Field[] = [];
  for (const name of fields) {
    const field = fieldOf(
      route.at(-1)?.type ?? (root === "query" ? schema.getQueryType() : schema.getMutationType()),
      name,
    );
    if (!field) throw new Error(`The schema has no field ${fields.join(".")}.`);
    route.push(field);
  }
  return route;
}

export function compose(order: Order): Composed {
  const { schema, recipe, given } = order;
  const route = routeOf(schema, recipe);
  const { parts, ...about } = route.slice(-1).map(({ type }) => partsOf(order, type))[0] ?? { parts: [] };
  const sent = (field: Field): Field["args"] => field.args.filter(({ name }) => given.includes(name));
  const listed = (items: string[]): string => (items.length > 0 ? `(${items.join(", ")})` : "");
  const body = route.reduceRight(
    (inner, field) => `{ ${field.name}${listed(sent(field).map(({ name }) => `${name}: $${name}`))} ${inner} }`,
    parts.length > 0 ? `{ ${parts.join(" ")} }` : "",
  );
  const variables = listed(route.flatMap(sent).map(({ name, type }) => `$${name}: ${String(type)}`));
  const document = parse(`${recipe.root} ${variables} ${body}`, { noLocation: true });
  return { ...about, document: withPages(schema, document, route.length) };
}

type Parts = Omit<Composed, "document"> & { parts: string[] };

function partsOf(order: Order, type: GraphQLType): Parts {
  const { schema, recipe, selection } = order;
  if (isLeaf(type)) return { parts: [] };
  const written = selection?.trim() ? parseSelection(selection, recipe.selection ?? "") : [];
  const connection = recipe.connection && connectionOf(type);
  if (connection) return connectionParts(order, type, connection, written);
  const reads = (recipe.paged?.reads ?? []).map((path) => nested(path.split("."), type, () => ""));
  const items = recipe.paged?.items?.split(".");
  if (recipe.paged && written.length > 0) reads.push(identityIn(type, items ?? []));
  if (items) {
    const item = getNamedType(typeAt(type, items));
    const [outer, inner] = split(written, type, item);
    const hasList = inner.length === 0 && fieldsIn(outer).some(({ name, alias }) => !alias && name.value === items[0]);
    return {
      parts: [
        ...printed(order, type, outer),
        hasList ? "" : nested(items, type, () => selectionOf(order, item, inner)),
        ...reads,
      ],
    };
  }

  const parts = [
    ...(written.length > 0 ? printed(order, type, written) : [defaultSelection(schema, type).slice(1, -1)]),
    ...reads,
  ];
  const complaints = recipe.root === "mutation" ? complaintsOf(type) : undefined;
  if (!complaints) return { parts };
  return {
    parts: [...parts, `${COMPLAINTS}: ${complaints.name} ${defaultSelection(schema, complaints.type, false)}`],
    complaints: complaints.name,
  };
}

/** A selection is about a node. One that is written for the connection, as GraphQL itself would have it, is understood too. */
function connectionParts(
  order: Order,
  type: GraphQLType,
  connection: Connection,
  written: readonly SelectionNode[],
): Parts {
  const [outer, inner] = split(written, type, connection.node);
  const lists = fieldsIn(outer).filter(({ name, alias }) => !alias && /^(?:nodes|edges)$/.test(name.value));
  const edges = lists
    .filter(({ name }) => name.value === "edges")
    .flatMap((one) => fieldsIn(one.selectionSet?.selections ?? []));
  const list = edges.length > 0 ? "edges" : lists.length > 0 ? "nodes" : connection.list;
  const node = lists.length > 0 && inner.length === 0 ? undefined : selectionOf(order, connection.node, inner);
  const page = fieldOf(type, "pageInfo")?.type;
  const flags = flagsOf(order.given.includes("last"));
  // Without an `endCursor`, the last edge's cursor is the position.
  const byEdge = !fieldOf(page, "endCursor") && fieldOf(fieldOf(type, "edges")?.type, "cursor");
  return {
    parts: [
      ...printed(order, type, outer),
      node === undefined ? "" : list === "nodes" ? `nodes ${node}` : `edges { node ${node} }`,
      `pageInfo { __typename ${flags.filter((name) => fieldOf(page, name)).join(" ")} }`,
      byEdge ? "edges { cursor }" : "",
    ],
    items: { list, keepsEdges: edges.some(({ name, alias }) => alias !== undefined || name.value !== "node") },
  };
}

/** The fields of a `pageInfo` that say whether a connection goes on, and from where. */
function flagsOf(isBackward: boolean): string[] {
  return isBackward ? ["hasPreviousPage", "startCursor"] : ["hasNextPage", "endCursor"];
}

/** The selections that are the holder's own, and those that are its item's. A name that both have is the item's. */
function split(
  written: readonly SelectionNode[],
  holder: GraphQLType,
  item: GraphQLType,
): [SelectionNode[], SelectionNode[]] {
  const isOuter = (one: SelectionNode): boolean =>
    one.kind === Kind.FIELD && !!fieldOf(holder, one.name.value) && !fieldOf(item, one.name.value);
  const namesList = written.some(
    (one) => isOuter(one) && one.kind === Kind.FIELD && one.selectionSet && one.name.value !== "pageInfo",
  );
  const isHolders = (one: SelectionNode): boolean =>
    namesList ? one.kind === Kind.FIELD && !!fieldOf(holder, one.name.value) : isOuter(one);
  return [written.filter(isHolders), written.filter((one) => !isHolders(one))];
}

function selectionOf(order: Order, type: GraphQLNamedType, written: SelectionNode[]): string {
  return written.length > 0 ? `{ ${printed(order, type, written).join(" ")} }` : defaultSelection(order.schema, type);
}

function printed({ schema, recipe, hides }: Order, type: GraphQLType, selections: readonly SelectionNode[]): string[] {
  confine(schema, getNamedType(type), selections, recipe.selection ?? "", hides);
  return selections.map((one) => print(one));
}

/** Two pages of a narrow selection can look alike, as if the service had repeated one. */
function identityIn(type: GraphQLType, items: string[]): string {
  const id = fieldOf(typeAt(type, items), "id");
  if (!id || !isLeaf(id.type) || !isPlain(id)) return "";
  return items.length > 0 ? nested(items, type, () => `{ ${IDENTITY}: id }`) : `${IDENTITY}: id`;
}

/** `a { b { c } }`, or nothing if the type has no such path. */
function nested([name, ...deeper]: string[], type: GraphQLType, innermost: () => string): string {
  const field = name === undefined ? undefined : fieldOf(type, name);
  if (!field) return "";
  const inner = deeper.length > 0 ? nested(deeper, field.type, innermost) : innermost();
  if (!inner) return deeper.length === 0 && isLeaf(field.type) ? field.name : "";
  return deeper.length > 0 ? `${field.name} { ${inner} }` : `${field.name} ${inner}`;
}

/** Asks each connection within the answer whether it goes on, so that a part of one is never taken for the whole. */
function withPages(schema: GraphQLSchema, document: DocumentNode, routeLength: number): DocumentNode {
  const info = new TypeInfo(schema);
  let depth = 0;
  const leave = (field: FieldNode): FieldNode | undefined => {
    const type = info.getType();
    const { selectionSet, arguments: args = [] } = field;
    if (depth-- <= routeLength || !type || !selectionSet || !connectionOf(getNullableType(type))) return undefined;
    const inside = fieldsIn(selectionSet.selections);
    if (!inside.some(({ name }) => /^(?:nodes|edges)$/.test(name.value))) return undefined;
    const flags = flagsOf(args.some(({ name }) => name.value === "last"));
    const asked = inside
      .filter(({ name, alias }) => !alias && name.value === "pageInfo")
      .flatMap((one) => fieldsIn(one.selectionSet?.selections ?? []));
    // The answer then says so itself.
    if (asked.some(({ name }) => name.value === flags[0])) return undefined;
    const page = fieldOf(type, "pageInfo")?.type;
    const added = parseSelection(
      `${MORE}: pageInfo { __typename ${flags.filter((name) => fieldOf(page, name)).join(" ")} }`,
      "",
    );
    return { ...field, selectionSet: { ...selectionSet, selections: [...selectionSet.selections, ...added] } };
  };
  return visit(document, visitWithTypeInfo(info, { Field: { enter: () => void depth++, leave } }));
}
