// A schema, from the endpoint's own account of it or from a file of SDL or introspection JSON.
import {
  type DocumentNode,
  GraphQLError,
  type GraphQLSchema,
  Kind,
  buildASTSchema,
  getIntrospectionQuery,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  parse,
  parseValue,
  print,
  specifiedScalarTypes,
  visit,
} from "graphql";
import type { Service } from "../../catalog/service.js";
import type { SdkSettings } from "../../config/settings.js";
import { Policy } from "../../safety/policy.js";
import { property } from "../../values/members.js";
import { isRecord, messageOf } from "../../values/shapes.js";
import type { Described, Document, Documents } from "../descriptions/kind.js";
import { operationsOf } from "./operations.js";
import type { StoredSchema } from "./recipe.js";
import { LENIENT, schemaOf } from "./stored-schema.js";

const USE_A_FILE = "If introspection is off there, give the schema as a file, under the key schema.";

/** A schema does not say how to sign in. */
const SERVICE: Service = { format: "GraphQL", security: [[{ kind: "bearer" }], [{ kind: "basic" }]] };

interface Read {
  schema: GraphQLSchema;
  stored: StoredSchema;
  notices?: string[];
}

export async function readSchema(documents: Documents, sdk: SdkSettings): Promise<Described> {
  const { main } = documents;
  const document = main ? await documents.read(main) : await introspect(documents);
  try {
    const { schema, stored, notices } =
      !main || /^\s*[{[]/.test(document.text) ? fromJson(document.text, !main) : fromSdl(document.text);
    if (!schema.getQueryType() && !schema.getMutationType())
      throw new Error("it has neither a query nor a mutation type.");
    return { ...operationsOf(schema, new Policy(sdk)), notices, service: SERVICE, attached: stored };
  } catch (error) {
    const [at] = error instanceof GraphQLError ? (error.locations ?? []) : [];
    const reason = error instanceof RangeError ? "it is nested too deeply." : messageOf(error).slice(0, 600);
    throw new Error(
      `Cannot read a GraphQL schema from ${document.label}${at ? `:${at.line}:${at.column}` : ""}: ${reason}`,
      { cause: error },
    );
  }
}

async function introspect(documents: Documents): Promise<Document> {
  try {
    return await documents.ask({ query: getIntrospectionQuery(), operationName: "IntrospectionQuery" });
  } catch (error) {
    const isRefusal = /it answered (?:400|403|422|500)\b/.test(messageOf(error));
    throw isRefusal ? new Error(`${messageOf(error)} ${USE_A_FILE}`, { cause: error }) : error;
  }
}

function fromJson(text: string, wasAsked: boolean): Read {
  let answer: unknown;
  try {
    answer = JSON.parse(text);
  } catch (error) {
    throw new Error(`it is not valid JSON (${messageOf(error)}).`, { cause: error });
  }
  const described = property(property(answer, "data"), "__schema") ?? property(answer, "__schema");
  if (!isRecord(described)) {
    const said = property(property(property(answer, "errors"), 0), "message");
    const reason = typeof said === "string" ? `it answered "${said.slice(0, 300)}".` : "it holds no __schema.";
    throw new Error(wasAsked ? `${reason} ${USE_A_FILE}` : reason);
  }
  const written = (withDocs: boolean): StoredSchema => ({
    introspection: JSON.stringify({ __schema: described }, (key, value: unknown) => {
      if (key === "defaultValue" && typeof value === "string") return isLiteral(value) ? value : null;
      return key === "description" && !withDocs ? undefined : value;
    }),
  });
  return { schema: schemaOf(written(true)), stored: written(false) };
}

/** Some servers print a default in their own language. */
function isLiteral(text: string): boolean {
  try {
    parseValue(text);
    return true;
  } catch {
    return false;
  }
}

function fromSdl(text: string): Read {
  const written = parse(text, { noLocation: true });
  const defined = new Set(written.definitions.filter(isTypeDefinitionNode).map(({ name }) => name.value));
  for (const { name } of specifiedScalarTypes) defined.add(name);
  // A part of a federated graph extends types that it does not define.
  const bases = written.definitions.filter(isTypeExtensionNode).flatMap(({ kind, name }) => {
    if (defined.has(name.value)) return [];
    defined.add(name.value);
    return [`${KEYWORDS[kind]} ${name.value}`];
  });
  // A host such as AppSync supplies scalars that its users' files do not declare.
  const undeclared = new Set<string>();
  const bare = visit(written, {
    NamedType: ({ name }) => void (defined.has(name.value) || undeclared.add(name.value)),
    StringValue: (_, key) => (key === "description" ? null : undefined),
  });
  const added = [...bases, ...[...undeclared].map((name) => `scalar ${name}`)].join("\n");
  const whole: DocumentNode = {
    ...written,
    definitions: [...written.definitions, ...(added ? parse(added).definitions : [])],
  };
  const names = [...undeclared].slice(0, 10).join(", ");
  return {
    schema: buildASTSchema(whole, LENIENT),
    stored: { sdl: `${print(bare)}\n${added}` },
    notices: names ? [`The schema uses types that it does not define, which are taken for scalars: ${names}.`] : [],
  };
}

const KEYWORDS = {
  [Kind.OBJECT_TYPE_EXTENSION]: "type",
  [Kind.INTERFACE_TYPE_EXTENSION]: "interface",
  [Kind.INPUT_OBJECT_TYPE_EXTENSION]: "input",
  [Kind.UNION_TYPE_EXTENSION]: "union",
  [Kind.ENUM_TYPE_EXTENSION]: "enum",
  [Kind.SCALAR_TYPE_EXTENSION]: "scalar",
};
