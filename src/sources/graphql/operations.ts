// Each field of the query and mutation types as an operation.
import {
  type GraphQLSchema,
  type GraphQLType,
  getNamedType,
  getNullableType,
  isInputObjectType,
  isObjectType,
  isRequiredArgument,
} from "graphql";
import { clipped } from "../../catalog/json-schema.js";
import type { Effect, Operation, Paging } from "../../catalog/operation.js";
import { listOutline, outline } from "../../catalog/outline.js";
import type { Skipped } from "../../catalog/reflected.js";
import type { Schema } from "../../catalog/schema.js";
import { USUAL_PAGE_SIZE, detect } from "../../pagination/detect.js";
import { inputsOf } from "../../pagination/inputs.js";
import { pagingFor } from "../../pagination/override.js";
import { DESTRUCTIVE_VERBS, isWriteVerb } from "../../safety/effect-words.js";
import type { Policy } from "../../safety/policy.js";
import { isSensitive } from "../../safety/sensitive.js";
import { words } from "../../text/words.js";
import { messageOf } from "../../values/shapes.js";
import { API, type Described, sending } from "../descriptions/kind.js";
import { defaultFields } from "./default-selection.js";
import { type Field, connectionOf, fieldOf, fieldsOf, isLeaf, isList, isRoot, typeAt } from "./fields.js";
import type { Recipe } from "./recipe.js";
import { Schemas } from "./schemas.js";
import { selectionHelp } from "./selection-help.js";
import { plainFields, shapeOf } from "./shapes.js";

const DEEPEST_GROUP = 4;
const LONGEST_SUMMARY = 160;

/** A field, with the fields that lead to it from a root. */
interface Found {
  root: Recipe["root"];
  groups: Field[];
  field: Field;
}

export function operationsOf(
  schema: GraphQLSchema,
  policy: Policy,
): Pick<Described, "operations" | "sharedTypes" | "skipped"> {
  const schemas = new Schemas(schema);
  const operations: Operation[] = [];
  const subscriptions = Object.keys(schema.getSubscriptionType()?.getFields() ?? {});
  const skipped: Skipped[] = subscriptions.map((name) => ({
    path: `subscription.${name}`,
    reason: "a subscription never ends",
  }));
  const add = (found: Found): void => {
    const { root, groups, field } = found;
    try {
      if (isRoot(schema, field.type)) throw new Error("it leads back to a root type");
      if (!isGroup(found)) return void operations.push(operationOf(schema, schemas, found, policy));
      if (groups.length >= DEEPEST_GROUP || groups.some(({ type }) => getNamedType(type) === getNamedType(field.type)))
        throw new Error("its groups nest without end");
      for (const inner of fieldsOf(field.type)) add({ root, groups: [...groups, field], field: inner });
    } catch (error) {
      skipped.push({ path: pathOf(found).join("."), reason: messageOf(error) });
    }
  };
  for (const [root, type] of [
    ["query", schema.getQueryType()],
    ["mutation", schema.getMutationType()],
  ] as const)
    for (const field of type ? fieldsOf(type) : []) add({ root, groups: [], field });
  return { operations, sharedTypes: schemas.finish(), skipped };
}

function pathOf({ root, groups, field }: Found): string[] {
  return [root, ...groups.map(({ name }) => name), field.name];
}

/** In `mutation { boats { sink(id) } }` it is `sink` that acts. As a selection it would pass policy unseen. */
function isGroup({ root, field: { name, type, args } }: Found): boolean {
  const named = getNamedType(type);
  if (isList(type) || !isObjectType(named) || fieldOf(type, "id")) return false;
  if (root === "query") return args.length === 0 && /(?:Queries|Namespace|[a-z]Query)$/.test(named.name);
  if (/(?:Mutations|Ops|Namespace)$/.test(named.name)) return true;
  // Some servers name a mere payload `CreateBoatMutation`.
  const acts = (field: Field): boolean => {
    const [verb = ""] = words(field.name);
    return field.args.length > 0 ? isWriteVerb(verb) || named.name.endsWith("Mutation") : DESTRUCTIVE_VERBS.has(verb);
  };
  return !words(name).some(isWriteVerb) && fieldsOf(type).some(acts);
}

function operationOf(schema: GraphQLSchema, schemas: Schemas, found: Found, policy: Policy): Operation {
  const { root, groups, field } = found;
  const path = pathOf(found);
  const args = [...groups, field].flatMap((one) => one.args);
  if (new Set(args.map(({ name }) => name)).size < args.length)
    throw new Error("it has an argument of the same name as its group's");
  if (args.some((one) => isRequiredArgument(one) && getNamedType(one.type).name === "Upload"))
    throw new Error("it needs a file upload");

  const input = schemas.object(args);
  const recipe: Recipe = { root, fields: path.slice(1) };
  const result = shapeOf(field.type, plainFields(schema));
  const connection = root === "query" ? connectionOf(field.type) : undefined;
  let paging: Paging | undefined;
  let item: GraphQLType | undefined;
  if (connection && input.properties.after) {
    recipe.connection = true;
    [paging, item] = [connectionPaging(input), connection.node];
    input.required = input.required.filter((name) => name !== "first");
  } else if (root === "query") {
    const inputs = inputsOf(sending(input, null), schemas.lookUp);
    paging = detect({
      method: field.name,
      sync: false,
      result,
      inputs,
      refused: [],
      hasLinkHeader: () => false,
    })?.paging;
    const rule = policy.paging({ path: path.join(".") });
    if (rule) paging = withItems(pagingFor({}, rule) || undefined, field.type);
    if (paging) recipe.paged = { items: paging.items, reads: fieldsRead(paging) };
    item = paging && typeAt(field.type, paging.items?.split(".") ?? []);
  }
  // For these a null means nothing, and some agents write one for each argument that they leave out.
  for (const name of paging ? pagingArguments(paging) : []) {
    const { anyOf, ...notes } = input.properties[name] ?? {};
    const kinds = anyOf?.filter(({ type }) => type !== "null");
    if (kinds) input.properties[name] = { ...notes, ...(kinds.length === 1 ? kinds[0] : { anyOf: kinds }) };
  }

  const selected = getNamedType(item ?? field.type);
  if (!isLeaf(selected)) {
    const name = (recipe.selection = input.properties.selection ? "selectionSet" : "selection");
    input.properties[name] = {
      type: "string",
      description: selectionHelp(schema, selected, name, item !== undefined),
      selects: schemas.ref(selected),
    };
  }
  const given = shapeOf(item ? selected : field.type, (type, depth) => defaultFields(schema, type, depth === 0));
  const description = [field.description?.trim(), field.deprecationReason && `Deprecated: ${field.deprecationReason}`]
    .filter(Boolean)
    .join("\n\n");
  const docs = field.description ?? (root === "query" ? selected.description : undefined) ?? "";
  const objects = args.filter(({ type }) => isInputObjectType(getNullableType(type))).map(({ name }) => name);
  const sensitive = isSensitive(path, item ? shapeOf(selected, plainFields(schema)) : result);
  return {
    path: path.join("."),
    effect: root === "query" ? "read" : effectOf(field.name),
    evidence: `it is a GraphQL ${root}`,
    ...(sensitive && { sensitive: true }),
    ...(paging && { paginated: true, paging }),
    ...(field.deprecationReason && { deprecated: true }),
    summary:
      isLeaf(selected) && !field.description
        ? ""
        : clipped(
            docs
              .trim()
              .split(/(?<=\.)\s|\n\s*\n/)[0]
              ?.replace(/\s+/g, " ") ?? "",
            LONGEST_SUMMARY,
          ),
    description,
    client: API,
    steps: sending(input, recipe, objects.length > 0 ? objects : undefined),
    returns: item ? listOutline(given) : outline(given),
    // No argument reaches the path.
    http: { verb: "POST", route: "/" },
  };
}

/** A rule may leave the items to be found, but a query must name them. */
function withItems(paging: Paging | undefined, type: GraphQLType): Paging | undefined {
  if (!paging || paging.items !== undefined || isList(type)) return paging;
  return { ...paging, items: fieldsOf(type).find((field) => isList(field.type) && !isLeaf(field.type))?.name };
}

function connectionPaging({ properties = {} }: Schema): Paging {
  const size = properties.first && { argument: "first", most: USUAL_PAGE_SIZE };
  return {
    style: "token",
    tokens: { after: "pageInfo.endCursor" },
    items: "nodes",
    more: "pageInfo.hasNextPage",
    size,
  };
}

function pagingArguments(paging: Paging): string[] {
  const positions =
    paging.style === "token" ? Object.keys(paging.tokens) : "argument" in paging ? [paging.argument] : [];
  return [...positions, ...(paging.size ? [paging.size.argument] : []), "last", "before"];
}

/** The fields of an answer that a style reads, whatever the selection. */
function fieldsRead(paging: Paging): string[] {
  const within = (name: string): string => [paging.items, name].filter(Boolean).join(".");
  const reads = [
    paging.more,
    ...(paging.style === "token" ? Object.values(paging.tokens) : []),
    ...(paging.style === "link" ? [paging.link] : []),
    ...(paging.style === "last-id" ? [paging.last, within(paging.id)] : []),
    ...(paging.style === "page" ? [paging.current, paging.pages] : []),
    "total" in paging ? paging.total : undefined,
  ];
  return reads.filter((path) => path !== undefined);
}

/** Schemas put the verb first or last: `deleteIssue`, `issueDelete`, `issueDeleteMany`. */
function effectOf(name: string): Effect {
  const parts = words(name);
  const verbs = isWriteVerb(parts[0] ?? "") ? [parts[0], parts.at(-1)] : parts;
  return verbs.some((word = "") => DESTRUCTIVE_VERBS.has(word)) ? "destructive" : "write";
}
