import * as z from "zod";
import { catalogInMemory } from "../../catalog/catalog-file.js";
import type { Catalog } from "../../catalog/catalog.js";
import type { Operation } from "../../catalog/operation.js";
import type { Schema } from "../../catalog/schema.js";
import { typeText } from "../../catalog/signature.js";
import { TOOLS, type ToolDefinition } from "../../config/tool-definition.js";
import { fromJsonSchema } from "./from-json-schema.js";

/** Hand-written tools as a catalog, so that nothing after this can tell them from an SDK. */
export function toolCatalog(tools: ToolDefinition[]): Catalog {
  const clients = [{ name: TOOLS, exportPath: [], kind: "factory" as const, signatures: [] }];
  const reflected = {
    typesFrom: "types" as const,
    remote: false,
    heldBy: "definition" as const,
    clients,
    notices: [],
    sharedTypes: [],
    skipped: [],
  };
  return catalogInMemory(
    { ...reflected, operations: tools.map(operationOf) },
    { kind: "local", specifier: TOOLS, from: "", name: TOOLS },
  );
}

function operationOf({ name, description, effect, input, output }: ToolDefinition): Operation {
  const schema: Schema = input ? schemaOf(input, "input") : { type: "object", properties: {} };
  if (schema.type !== "object")
    throw new Error(`The input of the tool ${name} must be a z.object. Put a union or any other type inside one.`);
  if (schema.values && Object.keys(schema.properties ?? {}).length === 0)
    throw new Error(`The input of the tool ${name} must name its keys. Put the record inside a z.object.`);
  const keys = Object.keys(schema.properties ?? {});
  const result = output && schemaOf(output, "output");
  return {
    path: name,
    effect,
    evidence: "its definition says so",
    summary: description.trim().split(/(?<=\.)\s|\n/)[0] ?? "",
    description,
    client: TOOLS,
    steps: [
      { get: name },
      {
        call: [
          {
            input: { ...schema, values: undefined },
            parameters: [
              { kind: "object", keys },
              { kind: "object", keys: [], controls: { signal: "signal" } },
            ],
          },
        ],
      },
    ],
    returns: result ? typeText(result, () => ({})) : "any",
    output: result,
  };
}

function schemaOf(type: z.ZodType, io: "input" | "output"): Schema {
  const json = z.toJSONSchema(type, {
    io,
    unrepresentable: "any",
    override({ zodSchema, jsonSchema, path }) {
      const { def } = zodSchema._zod;
      if (["date", "bigint", "set", "map"].includes(def.type)) jsonSchema.format = `zod-${def.type}`;
      // What z.preprocess accepts is known only to its function.
      if (
        io === "input" &&
        def.type === "pipe" &&
        def.in._zod.def.type === "transform" &&
        jsonSchema.type !== "object" &&
        path.length > 0
      )
        jsonSchema.format = "zod-any";
    },
  });
  return fromJsonSchema(json);
}
