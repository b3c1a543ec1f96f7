// Arguments from an operation's input schema. Its effect, verb and route are never read.
const NATIVES = { date: "2026-01-01T00:00:00Z", bigint: "1", map: {}, set: [] };
/** What methods that send any request need in order to send one. */
const BY_NAME = { route: "/sample", url: "/sample", path: "/sample", method: "POST" };
/** Optional by their types, though Kubernetes's generic client sends nothing without them. */
const NEEDED = ["kind", "apiVersion"];
const DEEPEST = 12;

/** `text` fills each string, `url` each URL, and `optional` adds the optional arguments of the top level. */
export function generateArguments(operation, shared, { url, text, optional = false }) {
  const anyRoute = operation.rawRequest ? BY_NAME : {};
  const object = (schema, depth, all) => {
    const wanted = (key) =>
      all || schema.required?.includes(key) || NEEDED.includes(key) || (depth > 0 && /^(?:metadata|name)$/.test(key));
    const keys = Object.keys(schema.properties ?? {}).filter(wanted);
    return Object.fromEntries(keys.map((key) => [key, anyRoute[key] ?? value(schema.properties[key], depth + 1)]));
  };
  const value = (schema = {}, depth) => {
    if (depth > DEEPEST) return null;
    if (schema.ref !== undefined) return value(shared(schema.ref), depth);
    if (schema.anyOf) return value(schema.anyOf.find(({ type }) => type !== "null") ?? schema.anyOf[0], depth + 1);
    if (schema.enum) return schema.enum[0];
    if (schema.native) return schema.native === "url" ? url : (NATIVES[schema.native] ?? text);
    if (schema.type === "object") return object(schema, depth, false);
    if (schema.type === "array") return (schema.prefixItems ?? [schema.items]).map((item) => value(item, depth + 1));
    if (schema.type === "null") return null;
    return { number: 1, boolean: false }[schema.type] ?? text;
  };
  const forms = operation.steps.flatMap((step) => ("call" in step ? [simplest(step.call)] : []));
  return Object.assign({}, ...forms.map(({ input }) => object(input, 0, optional)));
}

/** Of the overloads that take arguments, the one that needs fewest. */
function simplest(forms) {
  const needs = ({ input }) => input.required?.length ?? 0;
  const taking = forms.filter(({ input }) => Object.keys(input.properties ?? {}).length > 0);
  return taking.sort((a, b) => needs(a) - needs(b))[0] ?? forms[0];
}
