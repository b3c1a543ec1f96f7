import { fileURLToPath } from "node:url";
import { expect } from "vitest";

export const fixture = (name) => fileURLToPath(new URL(`../fixtures/pagination/${name}`, import.meta.url));

/** Every result of following cursors to the end. `options` may be a function of the result's number. */
export async function follow(server, id, args, options) {
  const results = [];
  for (let cursor; results.length === 0 || cursor; cursor = results.at(-1).page.nextCursor) {
    const own = typeof options === "function" ? options(results.length) : options;
    const result = await server.call(id, args, { ...own, cursor });
    expect(result.error).toBeUndefined();
    expect(results.push(result)).toBeLessThan(500);
  }
  return results;
}

export const itemsOf = (results) => results.flatMap(({ data }) => data);
