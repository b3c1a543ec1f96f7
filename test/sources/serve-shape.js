import { isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";
import { serve } from "../executor/shop.js";

export const shape = (name) => fileURLToPath(new URL(`../fixtures/shapes/${name}`, import.meta.url));

/** Serves a fixture, a path or a built-in with every write allowed. Ids are given and taken without the SDK's name. */
export async function serveShape(name, sdk = {}) {
  const module = name.startsWith("node:") || isAbsolute(name) ? name : shape(name);
  const server = await serve({ sdks: [{ name: "sdk", module, allowMutating: true, ...sdk }] });
  return {
    warnings: server.warnings,
    ids: (await server.list()).map(({ id }) => id.slice("sdk.".length)).sort(),
    describe: async (id) => (await server.describe(`sdk.${id}`)).data,
    /** The data, or `{error}`. */
    async call(id, args) {
      const { data, error } = await server.call(`sdk.${id}`, args);
      return error ? { error } : data;
    },
  };
}
