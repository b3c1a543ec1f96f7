import { alternatives } from "../../../catalog/flat-input.js";
import { type Schema, isAny } from "../../../catalog/schema.js";
import { compose, isBinary, itemsOf, propertiesOf, typesOf } from "../document/composition.js";
import type { Description } from "../document/description.js";
import { type Node, isSet, nodeOf, textOf, textsOf } from "../document/nodes.js";
import type { BodyTemplate, FieldTemplate } from "../template.js";
import type { Endpoint } from "./endpoints.js";
import { bodyKind, isJson } from "./media-types.js";
import { notesOf } from "./notes.js";
import { type InputContext, schemaIn, serialisationOf } from "./parameters.js";

const MOST_NAMED = 40;
const KINDS: BodyTemplate["kind"][] = ["json", "form", "multipart", "raw"];

export interface Body {
  template: BodyTemplate;
  schema: Schema;
}

/** A body as either version declares it. */
interface Declared {
  /** By media type. */
  offers: [string, { schema: unknown; fields: Record<string, FieldTemplate> }][];
  required: boolean;
  description?: unknown;
}

/** The body that an operation takes, in the media type that carries most. Throws `Broken`. */
export function bodyOf(endpoint: Endpoint, parameters: Node[], context: InputContext): Body | undefined {
  const { description, schemas } = context;
  const declared = endpoint.operation.requestBody
    ? requestBody(description.follow(endpoint.operation.requestBody))
    : swaggerBody(description, endpoint, parameters);
  const offers = declared.offers.map(([type, { schema, fields }]) => {
    const composition = compose(description, [schema]);
    const mediaType = concrete(type, composition.parts);
    const kind = bodyKind(mediaType);
    const files = kind === "multipart" ? filesIn(description, schema) : new Map<string, Schema>();
    // Only multipart can carry a file.
    const rank = files.size > 0 ? -1 : KINDS.indexOf(kind) + Number(mediaType !== "application/json") / 2;
    return { mediaType, kind, schema, fields, files, rank, ...composition };
  });
  const [best] = offers.sort((a, b) => a.rank - b.rank);
  if (!best) return undefined;
  if (best.fault) throw best.fault;

  const { mediaType, fields, files, parts } = best;
  const kind = isBinary(parts) || (best.kind === "form" && typesOf(parts).includes("string")) ? "raw" : best.kind;
  const template = { kind, mediaType, required: declared.required, fields: kind === "json" ? undefined : fields };
  const about = { description: declared.description };
  if (kind === "raw") {
    const names = [...propertiesOf(parts).keys()].slice(0, MOST_NAMED).join(", ");
    const sent = `Sent as ${mediaType}${names && `, with the fields ${names}`}.`;
    const text = `${notesOf([about, ...parts]).description ?? ""} ${sent}`.trim();
    const isText = !isBinary(parts) && /^text\/|xml|yaml|ndjson/i.test(mediaType);
    return { template, schema: { ...(isText ? { type: "string" } : { native: "bytes" }), description: text } };
  }
  const schema = schemas.of(about, best.schema);
  if (kind === "json") return { template, schema };
  const objects = alternatives(schema, schemas.lookUp)
    .filter((one) => one.type === "object" && !isAny(one))
    .map((object) => withFiles(object, files));
  const open: Schema = { type: "object", values: {} };
  return { template, schema: objects.length > 1 ? { anyOf: objects } : (objects[0] ?? open) };
}

function requestBody({ content, required, description }: Node): Declared {
  const offers = Object.entries(nodeOf(content)).map(([type, media]): Declared["offers"][number] => {
    const fields = Object.entries(nodeOf(nodeOf(media).encoding)).map(([name, value]) => {
      const encoding = nodeOf(value);
      const isStyled = encoding.style !== undefined || encoding.explode !== undefined;
      const mediaType = textOf(encoding.contentType)?.split(",")[0]?.trim();
      const field: FieldTemplate = isStyled
        ? serialisationOf(encoding, "query", false)
        : mediaType && isJson(mediaType)
          ? { style: "json" }
          : {};
      return [name, { ...field, mediaType: mediaType?.includes("*") ? undefined : mediaType }] as const;
    });
    return [type, { schema: nodeOf(media).schema, fields: Object.fromEntries(fields) }];
  });
  return { offers, required: isSet(required), description };
}

function swaggerBody({ root }: Description, { operation }: Endpoint, parameters: Node[]): Declared {
  const consumed = textsOf(operation.consumes ?? root.consumes);
  const whole = parameters.find((one) => one.in === "body");
  if (whole) {
    const offer = { schema: whole.schema, fields: {} };
    const types = consumed.length > 0 ? consumed : ["*/*"];
    return {
      offers: types.map((type) => [type, offer]),
      required: isSet(whole.required),
      description: whole.description,
    };
  }
  const fields = parameters.filter((one) => one.in === "formData");
  if (fields.length === 0) return { offers: [], required: false };
  const byName = <T>(value: (field: Node) => T): Record<string, T> =>
    Object.fromEntries(fields.map((field) => [textOf(field.name) ?? "", value(field)]));
  const required = fields.filter((field) => isSet(field.required)).map(({ name }) => name);
  const offer = {
    schema: { type: "object", properties: byName(schemaIn), required },
    fields: byName((field) => (field.type === "array" ? serialisationOf(field, "query", true) : {})),
  };
  const kinds = consumed.map(bodyKind);
  const isMultipart =
    fields.some(({ type }) => type === "file") || (kinds.includes("multipart") && !kinds.includes("form"));
  const type = isMultipart ? "multipart/form-data" : "application/x-www-form-urlencoded";
  return { offers: [[type, offer]], required: required.length > 0 };
}

/** A range such as `image/*` cannot be sent as it is. */
function concrete(mediaType: string, parts: Node[]): string {
  if (/^[\w.+-]+\/[\w.+-]+\s*(?:;[ -~]*)?$/.test(mediaType)) return mediaType;
  if (mediaType.startsWith("text/")) return "text/plain";
  const isData = /^\*|json|^application\/\*/.test(mediaType) && parts.length > 0 && !isBinary(parts);
  return isData ? "application/json" : "application/octet-stream";
}

/** The fields of a multipart body that are files, or lists of them. */
function filesIn(description: Description, schema: unknown): Map<string, Schema> {
  const withMembers = (schemas: unknown[]): Node[] => {
    const { parts, unions } = compose(description, schemas);
    return [...parts, ...compose(description, unions.map(({ members }) => members).flat()).parts];
  };
  const files = new Map<string, Schema>();
  for (const [name, schemas] of propertiesOf(withMembers([schema]))) {
    const parts = withMembers(schemas);
    const file: Schema = { native: "blob" };
    const isList = isBinary(withMembers(itemsOf(parts)));
    const list: Schema = { type: "array", items: file };
    if (isList || isBinary(parts))
      files.set(name, { ...(isList ? (isBinary(parts) ? { anyOf: [file, list] } : list) : file), ...notesOf(parts) });
  }
  return files;
}

function withFiles(object: Schema, files: Map<string, Schema>): Schema {
  const properties = Object.entries(object.properties ?? {}).map(
    ([name, one]) => [name, files.get(name) ?? one] as const,
  );
  return { ...object, properties: Object.fromEntries(properties) };
}
