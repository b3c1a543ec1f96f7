// Arguments as an agent could make them: from what `describe` shows, and nothing else.
const DEEPEST = 10;
const BY_FORMAT = {
  "date-time": "2026-01-01T00:00:00Z",
  date: "2026-01-01",
  uuid: "3fa85f64-5717-4562-b3fc-2c963f66afa6",
};

/** The required arguments, and with `optional` the others of the top level. `describe(path)` gives a part's schema. */
export async function madeUp(schema, describe, { optional = false, also = [] } = {}) {
  async function value(shown, path, depth) {
    if (depth > DEEPEST) return {};
    if (shown.anyOf) return value(shown.anyOf.find(({ type }) => type !== "null") ?? shown.anyOf[0], path, depth);
    const cut = /describe path "([^"]*)"/.exec(shown.description ?? "")?.[1];
    if (cut !== undefined && !shown.properties && !shown.examples) {
      // The path of a list's items is that of the list.
      const opened = await describe(cut);
      return value(opened.items ?? opened, cut, depth + 1);
    }
    if (shown.enum ?? shown.examples) return (shown.enum ?? shown.examples)[0];
    if (shown.type === "array") return depth > 4 ? [] : [await value(shown.items, path, depth + 1)];
    if (shown.type !== "object") {
      const text = BY_FORMAT[/format: ([\w-]+)/.exec(shown.description ?? "")?.[1]] ?? "a b/c&d";
      return { number: 1, boolean: true, null: null, string: text }[shown.type];
    }
    const keys = [...(shown.required ?? []), ...(depth > 0 ? [] : optional ? Object.keys(shown.properties) : also)];
    const object = {};
    for (const key of keys) {
      const inner = path ? `${path}.${key}` : key;
      object[key] = await value(shown.properties?.[key] ?? (await describe(inner)), inner, depth + 1);
    }
    return object;
  }
  return value(schema, "", 0);
}

/** Calls an operation. Where a body is of several kinds, no key is required of all, so the refusal says what to add. */
export async function callMadeUp(server, id, schema, options) {
  const describe = async (path) => (await server.describe(id, path)).data?.inputSchema ?? { type: "string" };
  const first = await server.call(id, await madeUp(schema, describe, options));
  const missing = first.error?.message.matchAll(/(?:^|; )([\w$@-]+): required, but missing/g) ?? [];
  const also = [...missing].map(([, key]) => key);
  return also.length > 0 ? server.call(id, await madeUp(schema, describe, { also })) : first;
}
