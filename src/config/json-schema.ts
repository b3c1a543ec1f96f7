import * as z from "zod";
import { snakeCase } from "../text/spelling.js";
import { isRecord } from "../values/shapes.js";
import { CODE_ONLY, schemas } from "./schema.js";

type Node = Record<string, unknown>;

/** What an editor shows beside each key. */
const HELP: Record<string, string> = {
  sdks: "The SDKs to serve.",
  module: "An npm package, a node: built-in or a local path.",
  openapi: "In place of module: an OpenAPI or Swagger document, as a file or a URL.",
  graphql: "In place of module: the URL of a GraphQL endpoint.",
  schema: "With graphql: SDL or introspection JSON, as a file or a URL. By default the endpoint is asked.",
  baseUrl: "With openapi: the service's address. By default, the document's server.",
  headers: "With openapi or graphql: sent with each request to the service.",
  name: "The first part of an id, or a prompt's name.",
  client: "The exported class or factory to use. By default it is inferred.",
  options: "Bound to the constructor's parameters by name; the rest joins its options object.",
  clientProperties: "Set on the client once it is built, by dotted path.",
  auth: "A plugin's name or module, none, or {plugin: NAME, ...}. By default it is detected.",
  allowPatterns: "Permit only the operations that match.",
  denyPatterns: "Deny the operations that match. Deny beats allow.",
  allowMutating: "true, or patterns for the writes to permit.",
  allowSensitive: "Patterns for the operations that may return or mint credentials.",
  allowedHosts: "When set, the SDK's HTTP requests go nowhere else.",
  allowInferredReads: "false permits only the reads that the wire or a database can hold to.",
  effects: "By pattern: read, write or destructive, in place of what was inferred.",
  fixedArguments: "By pattern: arguments that are always supplied and cannot be overridden.",
  descriptions: "By pattern: your own description of an operation.",
  pagination: "By pattern: how an operation pages, or false.",
  rateLimit: "The most requests to send.",
  redact: "Field names to hide, and ones that are no secret.",
  confirm: "Which calls the user must agree to.",
  auditLog: "A file that gets one redacted JSON line per call.",
  mode: "direct: one tool per operation. search: four tools. auto: direct up to 40 operations.",
  view: "The view of a call that names none: full, or brief for the main fields alone.",
  programs: "false, or the limits of a program: timeout_seconds, max_calls and max_memory_mb.",
  dryRun: "true: nothing is sent. writes: reads run, and writes are previewed.",
  prompts: "MCP prompts. {{name}} in a template is a variable.",
  redisUrl: "Where replicas count their requests together, for rate_limit.",
  enhancements: "The file of descriptions that enhance writes.",
};

const TEXT: Node = { type: "string" };
const VARIABLE: Node = { type: "string", pattern: String.raw`\$\{` };

/** The config file's JSON Schema. Zod gives the form after reading; the other ways to write each value are added. */
export function configJsonSchema(): Node {
  const { $schema, ...strict } = z.toJSONSchema(schemas("file"), { target: "draft-7", unrepresentable: "any" });
  const root = asWritten(strict, "");
  const properties = isRecord(root.properties) ? root.properties : {};
  return { $schema, title: "sdk2mcp configuration", ...root, properties: { $schema: TEXT, ...properties } };
}

function asWritten(node: unknown, key: string): Node {
  if (!isRecord(node)) return {};
  if (Array.isArray(node.anyOf)) return { anyOf: node.anyOf.map((option) => asWritten(option, key)) };
  if (node.type === "array") {
    const items = asWritten(node.items, key);
    const byName =
      key === "prompts"
        ? { type: "object", additionalProperties: { anyOf: [TEXT, { ...items, required: ["template"] }] } }
        : TEXT;
    return { anyOf: [{ type: "array", items }, byName] };
  }
  if (node.type !== "object")
    return node.type === "string" && !node.enum
      ? node
      : Object.keys(node).length === 0
        ? {}
        : { anyOf: [node, VARIABLE] };
  const known = Object.entries(isRecord(node.properties) ? node.properties : {}).filter(
    ([name]) => !(name in CODE_ONLY),
  );
  const object = {
    type: "object",
    properties: Object.fromEntries(
      known.map(([name, value]) => [snakeCase(name), { description: HELP[name], ...asWritten(value, name) }]),
    ),
    // The camelCase spellings are accepted, but not offered.
    patternProperties: Object.fromEntries(
      known.filter(([name]) => name !== snakeCase(name)).map(([name]) => [`^${name}$`, {}]),
    ),
    required: node.required,
    additionalProperties: node.additionalProperties && asWritten(node.additionalProperties, `${key}.*`),
  };
  return ["sdks", "auth", "variables.*"].includes(key) ? { anyOf: [object, TEXT] } : object;
}
