// Public documents seldom use the rarer styles and bodies, so this one has each. Its schemas admit only the value sent.
const VALUES = { text: "blue", list: ["blue", "black"], object: { r: "red", g: "green" } };
const STYLES = [
  ...["simple", "label", "matrix"].map((style) => ["path", style, ["text", "list", "object"]]),
  ["query", "form", ["text", "list", "object"]],
  ["query", "spaceDelimited", ["list"]],
  ["query", "pipeDelimited", ["list"]],
  ["query", "deepObject", ["object"]],
  ["header", "simple", ["text", "list", "object"]],
  ["cookie", "form", ["text"]],
];
/** Prism throws on a comma in a path, splits a label's object at commas, and looks for `%20` in decoded text. */
const MISREAD =
  /^path_(?:simple_(?:list|object)|\w+_(?:list|object)_false|label_object)|^query_spaceDelimited_list_false/;
const BODIES = [
  ["application/json", VALUES],
  ["application/x-www-form-urlencoded", { text: "a b&c=é" }],
  ["multipart/form-data", { text: "blue" }],
];

function only(value) {
  if (typeof value === "string") return { type: "string", enum: [value] };
  if (Array.isArray(value)) return { type: "array", items: { type: "string", enum: value }, minItems: value.length };
  const properties = Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, only(inner)]));
  return { type: "object", properties, required: Object.keys(value) };
}

const paths = {};
/** The arguments of each operation, by its id. */
export const calls = {};

for (const [place, style, kinds] of STYLES) {
  for (const [kind, explode] of kinds.flatMap((one) => [false, true].map((flag) => [one, flag]))) {
    const operationId = `${place}_${style}_${kind}_${explode}`;
    if (MISREAD.test(operationId)) continue;
    const parameters = [{ name: "color", in: place, required: true, style, explode, schema: only(VALUES[kind]) }];
    paths[`/${operationId}${place === "path" ? "/{color}" : ""}`] = { get: { operationId, parameters } };
    calls[operationId] = { color: VALUES[kind] };
  }
}
for (const [number, [type, value]] of BODIES.entries()) {
  const requestBody = { required: true, content: { [type]: { schema: only(value) } } };
  paths[`/body${number}`] = { post: { operationId: `body${number}`, requestBody } };
  calls[`body${number}`] = value;
}

export const styles = { openapi: "3.0.3", info: { title: "Styles", version: "1" }, paths };
