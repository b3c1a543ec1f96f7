import { type Schema, isAny } from "../../../catalog/schema.js";
import type { Scheme } from "../../../catalog/service.js";
import { compose } from "../document/composition.js";
import type { Description } from "../document/description.js";
import { Broken, type Node, isSet, listOf, nodeOf, textOf } from "../document/nodes.js";
import type { ParameterTemplate, Place, Serialisation, Style } from "../template.js";
import type { Endpoint } from "./endpoints.js";
import { isJson } from "./media-types.js";
import type { Schemas } from "./schemas.js";

const STYLES: Record<Place, Style[]> = {
  path: ["simple", "label", "matrix"],
  query: ["form", "spaceDelimited", "pipeDelimited", "deepObject"],
  header: ["simple"],
  cookie: ["form"],
};
const COLLECTION_FORMATS = new Map<unknown, Style>([
  ["ssv", "spaceDelimited"],
  ["pipes", "pipeDelimited"],
  ["tsv", "tabDelimited"],
]);
/** An argument never chooses the host, the verb, the credential or how the message is framed. */
const OWN_HEADER =
  /^(?:accept(?:-encoding)?|content-(?:type|length)|(?:proxy-)?authorization|cookie|host|connection|keep-alive|transfer-encoding|upgrade|expect|te|forwarded|x-forwarded-host|x-(?:original|rewrite)-url|x-(?:http-)?method(?:-override)?)$/i;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

export interface InputContext {
  description: Description;
  schemas: Schemas;
  schemes: Map<string, Scheme>;
  /** The names of the headers in the config, in lower case. */
  headers: string[];
  /** The schemas of the parameters met so far. Many operations share one. */
  typed: Map<Node, Schema>;
}

export interface Argument {
  template: ParameterTemplate;
  schema: Schema;
  required: boolean;
}

/** An operation's own parameters, and those of its path that it does not replace. Throws `Broken`. */
export function declaredParameters(description: Description, { item, operation }: Endpoint): Node[] {
  const found = new Map<string, Node>();
  for (const list of [item.parameters, operation.parameters]) {
    if (list !== undefined && list !== null && !Array.isArray(list)) throw new Broken("its parameters are not a list");
    for (const parameter of listOf(list).map((one) => description.follow(one))) {
      const [name, place] = [textOf(parameter.name), textOf(parameter.in)];
      if (name === undefined && place !== "body") throw new Broken("one of its parameters has no name");
      if (!place || !/^(?:path|query|header|cookie|body|formData)$/.test(place))
        throw new Broken(`its parameter ${name} is not in the path, the query, a header or a cookie`);
      found.set(`${place} ${place === "header" ? name?.toLowerCase() : name}`, parameter);
    }
  }
  return [...found.values()];
}

/** The parameters that an agent gives, those of the path first. */
export function argumentsOf(path: string, declared: Node[], context: InputContext): Argument[] {
  const placeholders = new Set([...path.matchAll(/\{([^{}]+)\}/g)].map(([, name = ""]) => name));
  const inPath = [...placeholders].map(
    (name) => declared.find((one) => one.in === "path" && textOf(one.name) === name) ?? { name, in: "path" },
  );
  const keys = new Set<string>();
  return [...inPath, ...declared.filter((one) => one.in !== "path")].flatMap((parameter) => {
    const [name = "", place] = [textOf(parameter.name), parameter.in];
    if (place !== "path" && place !== "query" && place !== "header" && place !== "cookie") return [];
    if (isSupplied(name, place, context)) return [];
    if (place === "header" && !HEADER_NAME.test(name)) {
      if (isSet(parameter.required)) throw new Broken(`"${name}" cannot be the name of a header`);
      return [];
    }
    let key = name;
    while (keys.has(key) || key === "__proto__") key = `${place}_${key}`;
    keys.add(key);
    return [argumentFor(parameter, { name, in: place, key }, context)];
  });
}

/** Two headers that no argument may set are sent where they are required, with a value that can do no harm. */
export function fixedHeaders(declared: Node[], description: Description): Record<string, string> {
  const headers: Record<string, string> = {};
  for (const parameter of declared.filter((one) => one.in === "header" && isSet(one.required))) {
    const name = textOf(parameter.name)?.toLowerCase();
    const { default: initial, enum: listed } = description.followIfSound(parameter.schema ?? parameter);
    // A body's own type replaces it.
    if (name === "content-type") headers[name] = "application/json";
    if (name === "x-http-method-override" && (initial ?? listOf(listed)[0]) === "GET") headers[name] = "GET";
  }
  return headers;
}

function isSupplied(name: string, place: Place, { schemes, headers }: InputContext): boolean {
  const spelling = (text: string): string => (place === "header" ? text.toLowerCase() : text);
  if (place === "header" && (OWN_HEADER.test(name) || headers.includes(spelling(name)))) return true;
  return [...schemes.values()].some(
    (scheme) => scheme.kind === "key" && scheme.in === place && spelling(scheme.name) === spelling(name),
  );
}

function argumentFor(
  parameter: Node,
  where: Pick<ParameterTemplate, "name" | "in" | "key">,
  context: InputContext,
): Argument {
  const [mediaType] = Object.keys(nodeOf(parameter.content));
  const typed = context.typed.get(parameter) ?? schemaOf(parameter, context);
  context.typed.set(parameter, typed);
  const required = where.in === "path" || isSet(parameter.required);
  const only = required && typed.enum?.length === 1 && where.in !== "path" ? typed.enum[0] : undefined;
  const serialisation: Serialisation =
    mediaType && isJson(mediaType)
      ? { style: "json", explode: false }
      : serialisationOf(parameter, where.in, context.description.isSwagger);
  return { template: { ...where, ...serialisation, only }, schema: typed, required: required && only === undefined };
}

function schemaOf(parameter: Node, { description, schemas }: InputContext): Schema {
  const [media] = Object.values(nodeOf(parameter.content));
  const written = nodeOf(media).schema ?? parameter.schema ?? schemaIn(parameter);
  const { fault } = compose(description, [written]);
  if (fault) throw fault;
  const schema = schemas.of({ description: parameter.description, deprecated: parameter.deprecated }, written);
  return parameter.in === "path" && isAny(schema)
    ? { ...schema, anyOf: [{ type: "string" }, { type: "number" }] }
    : schema;
}

/** In Swagger 2 a parameter is its own schema. */
export function schemaIn({ required, name, in: place, ...schema }: Node): Node {
  return schema;
}

export function serialisationOf(node: Node, place: Place, isSwagger: boolean): Serialisation {
  const [usual = "form"] = STYLES[place];
  if (isSwagger)
    return {
      style: COLLECTION_FORMATS.get(node.collectionFormat) ?? usual,
      explode: node.collectionFormat === "multi",
    };
  const style = STYLES[place].find((one) => one === node.style) ?? usual;
  const explode = node.explode === undefined ? style === "form" : isSet(node.explode);
  return { style, explode, allowReserved: (place === "query" && isSet(node.allowReserved)) || undefined };
}
