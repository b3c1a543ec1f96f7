// What MCP clients demand of a tool list. It shares no code with the server, whose output it judges.
const NAME = /^[a-zA-Z0-9_]{1,48}$/;
const TOP_LEVEL_KEY = /^[a-zA-Z0-9_.-]{1,64}$/;
const COMBINERS = ["anyOf", "oneOf", "allOf"];
const REFUSED_KEYWORDS = ["$ref", "$defs", "definitions", "const"];
const STDIO_MESSAGE_BYTES = 10 * 2 ** 20;

export const bytesOf = (value) => Buffer.byteLength(JSON.stringify(value));

/** Each broken rule, as `tool: what is wrong`. */
export function brokenRules(tools) {
  const names = new Set();
  const broken = tools.flatMap((tool) => {
    const faults = [...toolFaults(tool), ...(names.has(tool.name) ? ["the name is taken"] : [])];
    names.add(tool.name);
    return faults.map((fault) => `${tool.name}: ${fault}`);
  });
  return bytesOf(tools) < STDIO_MESSAGE_BYTES ? broken : [...broken, "the list is over 10 MiB"];
}

function* toolFaults({ name, description = "", inputSchema, outputSchema }) {
  if (!NAME.test(name)) yield "the name is not 1 to 48 letters, digits and underscores";
  if (Buffer.byteLength(description) >= 2048) yield "the description is over 2 KB";
  if (outputSchema) yield "it has an outputSchema";
  if (bytesOf(inputSchema) >= 5120) yield "the schema is over 5 KB";
  if (inputSchema.type !== "object") yield "the root is not an object";
  for (const keyword of COMBINERS) if (keyword in inputSchema) yield `the root has ${keyword}`;
  for (const key of Object.keys(inputSchema.properties ?? {})) {
    if (!TOP_LEVEL_KEY.test(key)) yield `the key ${JSON.stringify(key)} is not portable`;
  }
  yield* schemaFaults(inputSchema, "input");
}

function* schemaFaults(schema, at) {
  if (typeof schema !== "object" || !["type", ...COMBINERS].some((keyword) => schema[keyword])) {
    yield `${at} has no type`;
    return;
  }
  for (const keyword of REFUSED_KEYWORDS) if (keyword in schema) yield `${at} has ${keyword}`;
  if ([schema.type].flat().includes("array") && !schema.items) yield `${at} is an array without items`;
  for (const key of schema.required ?? []) {
    if (!Object.hasOwn(schema.properties ?? {}, key)) yield `${at} requires ${key}, which it does not declare`;
  }
  for (const [key, child] of Object.entries(schema.properties ?? {})) yield* schemaFaults(child, `${at}.${key}`);
  for (const member of COMBINERS.flatMap((keyword) => schema[keyword] ?? [])) yield* schemaFaults(member, at);
  if (schema.items) yield* schemaFaults(schema.items, `${at}[]`);
  if (schema.additionalProperties) yield* schemaFaults(schema.additionalProperties, `${at}.*`);
}
