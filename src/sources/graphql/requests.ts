import {
  type GraphQLSchema,
  coerceInputValue,
  isRequiredArgument,
  print,
  stripIgnoredCharacters,
  validate,
} from "graphql";
import { CallError } from "../../contract/call-error.js";
import type { ApiCall, Requests } from "../descriptions/kind.js";
import { readAnswer } from "./answer.js";
import { type Composed, compose, routeOf } from "./document.js";
import type { Recipe, StoredSchema } from "./recipe.js";
import { refusal } from "./selection.js";
import { schemaOf } from "./stored-schema.js";

/** For a connection that demands a size, when paging has set none. */
const SMALL_PAGE = 10;
const [MOST_SCHEMAS, MOST_DOCUMENTS] = [16, 200];

interface Loaded {
  schema: GraphQLSchema;
  documents: Map<string, Composed & { text: string }>;
}

/** By the catalog's key. */
const loaded = new Map<string, Loaded>();

export const requests: Requests = {
  check(call) {
    const { schema, recipe, variables } = prepared(call, call.hides);
    for (const { name, type } of routeOf(schema, recipe).flatMap(({ args }) => args)) {
      if (variables[name] === undefined) continue;
      coerceInputValue(variables[name], type, (path, _, { message }) => {
        const place = [name, ...path].join(".");
        throw new CallError({
          code: "invalid_arguments",
          origin: "arguments",
          message: `${place}: ${message}`,
          hint: "Nothing was sent.",
        });
      });
    }
  },

  request(call) {
    const { recipe, variables, composed } = prepared(call);
    return {
      method: "POST",
      url: call.base.url.href,
      headers: {
        "content-type": "application/json",
        accept: "application/json, application/graphql-response+json;q=0.9",
      },
      body: JSON.stringify({ query: composed.text, variables }),
      read: (body) => readAnswer(body, recipe, composed),
    };
  },
};

interface Prepared {
  schema: GraphQLSchema;
  recipe: Recipe;
  variables: Record<string, unknown>;
  composed: Composed & { text: string };
}

/** Every call is checked with `hides` before it is sent. */
function prepared(
  { recipe: stored, args, attached }: Omit<ApiCall, "base">,
  hides?: (name: string) => boolean,
): Prepared {
  const recipe = stored as Recipe;
  const { schema, documents } = kept(loaded, attached.key, MOST_SCHEMAS, (): Loaded => ({
    schema: schemaOf(attached.read() as StoredSchema),
    documents: new Map(),
  }));
  const { [recipe.selection ?? ""]: written, ...variables } = args;
  const selection = typeof written === "string" ? written : undefined;
  const first =
    recipe.connection &&
    routeOf(schema, recipe)
      .at(-1)
      ?.args.find(({ name }) => name === "first");
  if (first && isRequiredArgument(first)) variables.first ??= SMALL_PAGE;
  const given = Object.keys(variables).filter((name) => variables[name] !== undefined);

  const build = (): Prepared["composed"] => {
    const composed = compose({ schema, recipe, selection, given, hides: hides ?? (() => false) });
    const problems = validate(schema, composed.document)
      .slice(0, 5)
      .map(({ message }) => message);
    if (problems.length > 0) throw refusal(recipe.selection ?? "arguments", problems.join(" "));
    return { ...composed, text: stripIgnoredCharacters(print(composed.document)) };
  };
  // Whether an alias may stand depends on whose rules of redaction are asked.
  const isKept = !hides || !selection?.includes(":");
  const composed = isKept
    ? kept(documents, JSON.stringify([recipe, selection, given]), MOST_DOCUMENTS, build)
    : build();
  return { schema, recipe, variables, composed };
}

function kept<T>(cache: Map<string, T>, key: string, most: number, make: () => T): T {
  const value = cache.get(key) ?? make();
  if (cache.size >= most && !cache.has(key)) cache.clear();
  cache.set(key, value);
  return value;
}
