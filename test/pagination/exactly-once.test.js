import fc from "fast-check";
import { expect, test } from "vitest";
import { serve } from "../executor/shop.js";
import { stock } from "../fixtures/pagination/library/index.js";
import { fixture, follow, itemsOf } from "./follow.js";

/** Each operation, with the arguments that give it the agent's own page size. */
const STYLES = {
  listByToken: (pageSize) => ({ pageSize }),
  listByKey: (Limit) => ({ Limit }),
  listById: (limit) => ({ limit }),
  listByNumber: (perPage) => ({ perPage }),
  listByOffset: (limit) => ({ limit }),
  listConnection: (first) => ({ first }),
  scan: () => ({ cursor: "0" }),
  ...Object.fromEntries(
    ["listShelves", "listLazily", "listAtOnce", "listAll", "findRows"].map((id) => [id, () => ({})]),
  ),
};
const SIZE_LIMITS = [450, 800, 40_000];

const cases = fc.record({
  count: fc.integer({ min: 0, max: 45 }),
  largestPage: fc.integer({ min: 1, max: 25 }),
  pageSize: fc.option(fc.integer({ min: 1, max: 30 }), { nil: undefined }),
  limits: fc.array(fc.integer({ min: 1, max: 50 }), { minLength: 1, maxLength: 4 }),
  maxChars: fc.constantFrom(...SIZE_LIMITS),
  select: fc.constantFrom(undefined, "[].{id: id, a: text, b: text}", "[].{id: id}"),
  gaps: fc.boolean(),
});

test.each(Object.keys(STYLES))("following the cursors of %s gives every item exactly once", async (method) => {
  const sdks = [{ module: fixture("library"), rateLimit: { perMinute: 1e6, perHour: 1e6, perDay: 1e6 } }];
  const servers = new Map();
  for (const size of SIZE_LIMITS) servers.set(size, await serve({ sdks, maxResponseChars: size }));

  const property = fc.asyncProperty(cases, async ({ count, pageSize, limits, maxChars, select, ...service }) => {
    const ids = stock(count, service);
    const limitOf = (turn) => limits[turn % limits.length];
    const options = (turn) => ({ limit: limitOf(turn), select });
    const results = await follow(servers.get(maxChars), `library.${method}`, STYLES[method](pageSize), options);

    expect(itemsOf(results).map(({ id }) => id)).toEqual(ids);
    for (const [turn, result] of results.entries()) {
      expect(result.page.count).toBe(result.data.length);
      expect(result.data.length).toBeLessThanOrEqual(limitOf(turn));
      expect(JSON.stringify(result).length).toBeLessThanOrEqual(maxChars);
    }
    if (method !== "listByToken") return;
    const prefixes = ids.filter((id) => id.endsWith("0")).map((id) => `${id}/`);
    expect(results.flatMap(({ rest }) => rest.prefixes)).toEqual(prefixes);
  });
  await fc.assert(property, { seed: 4, numRuns: 60 });
});
