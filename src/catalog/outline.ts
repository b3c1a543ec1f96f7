import type { ResultShape } from "./result-shape.js";

/** The room for nested fields is this, or twice what the top-level names take. */
const USUAL_LENGTH = 1000;
const MAX_LENGTH = 1800;
const ENVELOPE_FIELDS = new Set([
  "status",
  "statusCode",
  "statusText",
  "headers",
  "url",
  "config",
  "request",
  "response",
  "error",
]);
const TRANSPORT_FIELD = /^(?:\$metadata|\$response|_response|sdkHttpResponse|lastResponse)$/;

/** The part of a result that an agent receives as `data`: the body of an HTTP envelope, or the whole. */
export function payloadOf(shape: ResultShape): ResultShape {
  const fields = shape.fields();
  const parsed = fields.has("headers") ? fields.get("result") : undefined;
  const body = fields.get("data") ?? parsed ?? fields.get("body");
  const others = [...fields.keys()].filter((name) => name !== "data" && name !== "body" && fields.get(name) !== body);
  const wrapped = fields.has("headers") || fields.has("error") || fields.has("response");
  // An HTTP library's own response is one whatever fields a new version adds.
  const isLibrarys = ["data", "config", "statusText"].every((name) => fields.has(name));
  return body && wrapped && (isLibrarys || others.every((name) => ENVELOPE_FIELDS.has(name))) ? body : shape;
}

/** The value in a `[value, response]` tuple. A tuple with no sign of a response in it is data, and has none. */
export function tupleValue(shape: ResultShape): ResultShape | undefined {
  const [value, ...others] = shape.elements();
  if (others.length === 0) return value;
  const isTransport = ({ name = "" }: ResultShape): boolean => /(?:Response|Request)$/.test(name);
  const isVague = (one: ResultShape): boolean =>
    one.kind === "any" || one.kind === "void" || (one.kind === "object" && one.fields().size === 0);
  const isRaw = (one: ResultShape): boolean => isTransport(one) || isVague(one) || /Metadata$/.test(one.name ?? "");
  return others.every(isRaw) && [shape, ...others].some(isTransport) ? value : undefined;
}

/** The outline of a list of `item`. */
export function listOutline(item: ResultShape | undefined): string {
  return `${item ? outline(item) : "any"}[]`;
}

/** A result's field names, as deep as fits: `{id, user: {login}, labels: {name}[]}`. */
export function outline(shape: ResultShape): string {
  let best = spell(shape, 1, Infinity);
  if (best.length > MAX_LENGTH)
    return `${best.slice(0, best.lastIndexOf(", ", MAX_LENGTH))}, …${/[}\][]+$/.exec(best)?.[0] ?? ""}`;
  const room = Math.min(MAX_LENGTH, Math.max(USUAL_LENGTH, 2 * best.length));
  for (const [depth, width] of [
    [2, 4],
    [2, 12],
    [3, 12],
  ] as const) {
    const deeper = spell(shape, depth, width, true);
    if (deeper.length > room) break;
    best = deeper;
  }
  return best;
}

function spell(shape: ResultShape, depth: number, width: number, top = false, nesting = 0): string {
  const isSequence = shape.kind === "array" || shape.fields().size === 0 || shape.methods().includes("next");
  const item = isSequence ? shape.item() : undefined;
  if (item) return nesting > 2 ? "any[]" : `${spell(item, depth, width, top, nesting + 1)}[]`;
  if (shape.kind !== "object") return shape.kind === "void" ? "null" : shape.kind;
  const all = [...shape.fields()].filter(([name]) => !TRANSPORT_FIELD.test(name));
  if (all.length === 0) return "object";
  const shown = top ? all : all.slice(0, width);
  const parts = shown.map(([key, field]) => {
    // As JMESPath spells it.
    const name = /^[A-Za-z_]\w*$/.test(key) ? key : JSON.stringify(key);
    if (depth <= 1) return name;
    const inner = field.kind === "object" || field.kind === "array" ? spell(field, depth - 1, width) : "";
    return inner && inner !== "object" ? `${name}: ${inner}` : name;
  });
  return `{${parts.join(", ")}${shown.length < all.length ? ", …" : ""}}`;
}
