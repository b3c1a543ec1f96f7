// What an operation answers with.
import type { ResultShape } from "../../../catalog/result-shape.js";
import { compose, isBinary, itemsOf, propertiesOf, stated, typesOf } from "../document/composition.js";
import type { Description } from "../document/description.js";
import { type Node, isSet, nodeOf, textsOf } from "../document/nodes.js";
import type { Endpoint } from "./endpoints.js";
import { isJson } from "./media-types.js";

const MOST_ALTERNATIVES = 20;

export interface Answer {
  shape: ResultShape;
  /** What to ask for, where the description offers JSON. */
  accept?: string;
  hasLinkHeader: boolean;
}

export class Answers {
  private readonly shapes = new Map<unknown, ResultShape>();

  constructor(private readonly description: Description) {}

  of({ operation }: Endpoint): Answer {
    const { description } = this;
    const all = Object.entries(nodeOf(operation.responses));
    const successes = all.filter(([status]) => status.startsWith("2"));
    const responses = (successes.length > 0 ? successes : all.filter(([status]) => status === "default")).map(
      ([, response]) => description.followIfSound(response),
    );
    const produced = textsOf(operation.produces ?? description.root.produces);
    const offers = responses.flatMap(({ content, schema }): [string, unknown][] =>
      description.isSwagger
        ? (produced.length > 0 ? produced : schema ? ["*/*"] : []).map((type) => [type, schema])
        : Object.entries(nodeOf(content)).map(([type, media]) => [type, nodeOf(media).schema]),
    );
    const json = offers.find(([type]) => type === "application/json") ?? offers.find(([type]) => isJson(type));
    const [type, schema] = json ?? offers[0] ?? [];
    const isData = json !== undefined || type === "*/*";
    const hasNone =
      responses.length > 0 && responses.length === successes.length && "204" in nodeOf(operation.responses);
    const other = type === undefined ? (hasNone ? "void" : "any") : /^text\/|xml/.test(type) ? "string" : "binary";
    return {
      shape: isData ? this.shapeOf([schema]) : shapeWith(other),
      accept: json && /^[\w.+-]+\/[\w.+-]+(?:;[ -~]*)?$/.test(json[0]) ? json[0] : undefined,
      hasLinkHeader: responses.some(({ headers }) => Object.keys(nodeOf(headers)).some((one) => /^link$/i.test(one))),
    };
  }

  private shapeOf(schemas: unknown[]): ResultShape {
    const key = schemas.length === 1 ? (nodeOf(schemas[0]).$ref ?? schemas[0]) : schemas;
    const known = this.shapes.get(key);
    if (known) return known;
    const { parts, unions } = compose(this.description, schemas);
    // Of a union, the members of its first kind are shown as one.
    const members = unions
      .flatMap((union) => union.members.slice(0, MOST_ALTERNATIVES))
      .map((member) => compose(this.description, [member]).parts);
    const kind = [parts, ...members].map(kindOf).find((one) => one !== "any") ?? "any";
    const all = [parts, ...members.filter((member) => kindOf(member) === kind)].flat();
    let fields: Map<string, ResultShape> | undefined;
    const shape: ResultShape = {
      ...shapeWith(kind),
      fields: () => (fields ??= this.fieldsOf(kind === "object" ? all : [])),
      item: () => (kind === "array" ? this.shapeOf(itemsOf(all).slice(0, 1)) : undefined),
    };
    this.shapes.set(key, shape);
    return shape;
  }

  private fieldsOf(parts: Node[]): Map<string, ResultShape> {
    const fields = new Map<string, ResultShape>();
    for (const [name, schemas] of propertiesOf(parts))
      if (!isSet(stated(schemas.map(nodeOf), "writeOnly"))) fields.set(name, this.shapeOf(schemas));
    return fields;
  }
}

function kindOf(parts: Node[]): ResultShape["kind"] {
  if (isBinary(parts)) return "binary";
  const type = typesOf(parts).find((one) => one !== "null");
  return type === "string" || type === "number" || type === "boolean" || type === "array" || type === "object"
    ? type
    : "any";
}

function shapeWith(kind: ResultShape["kind"]): ResultShape {
  return {
    kind,
    fields: () => new Map(),
    methods: () => [],
    item: () => undefined,
    elements: () => [],
    iterates: () => false,
  };
}
