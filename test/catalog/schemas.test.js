import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { flatInput } from "../../src/catalog/flat-input.js";
import { portableKey, portableSchema } from "../../src/catalog/portable-schema.js";
import { signature, typeText } from "../../src/catalog/signature.js";

const string = { type: "string" };
const number = { type: "number" };
const object = (properties, required = []) => ({ type: "object", properties, required });
const fields = (count, schema) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`field${i}`, schema]));
const none = () => expect.unreachable();

function brokenRules(schema, at = "") {
  const children = [schema.anyOf, schema.items, schema.additionalProperties, Object.values(schema.properties ?? {})];
  return [
    !schema.type && !schema.anyOf?.length && `${at} is untyped`,
    schema.type === "array" && !schema.items && `${at} has no items`,
    ["$ref", "ref", "native", "const", "prefixItems"].find((key) => key in schema),
    ...children.flatMap((child) => child ?? []).flatMap((child, index) => brokenRules(child, `${at}/${index}`)),
  ].filter(Boolean);
}

const SHARED_TYPES = 4;
const { anySchema, body } = fc.letrec((tie) => ({
  anySchema: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(string, {}, { native: "bytes" }, { native: "map" }, { enum: ["a", 1] }, { type: "array" }),
    fc.record({
      ref: fc.nat(SHARED_TYPES - 1),
      description: fc.string({ unit: "grapheme", maxLength: 300, size: "max" }),
    }),
    tie("body"),
  ),
  body: fc.oneof(
    fc
      .dictionary(fc.string(), tie("anySchema"))
      .map((properties) => object(properties, Object.keys(properties).slice(2))),
    fc.array(tie("anySchema"), { minLength: 1 }).map((anyOf) => ({ anyOf })),
    fc.array(tie("anySchema")).map((prefixItems) => ({ type: "array", prefixItems })),
    tie("anySchema").map((items) => ({ type: "array", items })),
    tie("anySchema").map((values) => ({ type: "object", values })),
  ),
}));

describe("a portable schema", () => {
  test("obeys the client rules and its size, whatever the types", () => {
    const types = fc.array(body, { minLength: SHARED_TYPES, maxLength: SHARED_TYPES });
    const inputs = fc.dictionary(fc.string(), anySchema).map((properties) => object(properties));
    const property = fc.property(inputs, types, fc.integer({ min: 300, max: 6000 }), (input, shared, maxBytes) => {
      const shown = portableSchema(input, (ref) => shared[ref], { maxBytes });
      expect(shown.type).toBe("object");
      expect(brokenRules(shown)).toEqual([]);
      expect(Buffer.byteLength(JSON.stringify(shown))).toBeLessThanOrEqual(maxBytes);
      for (const key of Object.keys(shown.properties)) expect(key).toMatch(/^[a-zA-Z0-9_.-]{1,64}$/);
      expect(signature(input, (ref) => shared[ref]).length).toBeLessThanOrEqual(320);
    });
    fc.assert(property, { seed: 2, numRuns: 150 });
  });

  test("names the path that opens each cut, in a type that would unfold to 30^30 fields", () => {
    const shared = (ref) => types[ref];
    const types = Array.from({ length: 30 }, (_, i) =>
      object(fields(30, { type: "array", items: { ref: (i + 1) % 30 } })),
    );
    const top = portableSchema({ ref: 0 }, shared, { maxBytes: 5000 });
    expect(top.properties.field7.items.description).toContain('path "field7"');
    const opened = portableSchema({ ref: 0 }, shared, { maxBytes: 5000, path: "field7[].field2" });
    expect(opened.items.properties.field3.items.description).toContain('path "field7[].field2.field3"');
    expect(() => portableSchema({ ref: 0 }, shared, { maxBytes: 5000, path: "field7.nope" })).toThrow(
      /"field7" has field0, field1/,
    );
  });

  test("keeps required fields, and names the others, when there are too many to show", () => {
    const shown = portableSchema(object(fields(200, string), ["field199"]), none, { maxBytes: 3000 });
    expect(shown).toMatchObject({ required: ["field199"], properties: { field199: string, field0: string } });
    expect(shown.description).toContain("field198");
  });

  test("lists a long enum when its path is opened", () => {
    const values = Array.from({ length: 2000 }, (_, i) => `zone-${i}`);
    const input = object({ zone: { type: "string", enum: values } });
    expect(portableSchema(input, none, { maxBytes: 3000 }).properties.zone.description).toContain('path "zone"');
    const opened = portableSchema(input, none, { maxBytes: 3000, path: "zone" });
    expect(opened.type).toBe("string");
    expect(opened.examples).toContain("zone-100");
  });

  test("keeps renamed keys distinct", () => {
    const names = ["filter", "$filter", "@filter", "DateSent", "DateSent<", "DateSent>", "é", "è", "", "x".repeat(70)];
    expect(new Set(names.map(portableKey)).size).toBe(names.length);
    expect(portableKey("filter")).toBe("filter");
  });
});

test("a flat input requires a key only if every form of its step does", () => {
  const form = (input) => ({ input, parameters: [] });
  const steps = [
    { call: [form(object({ bucket: string }, ["bucket"]))] },
    { get: "find" },
    { call: [form(object({ id: string, page: number }, ["id", "page"])), form(object({ id: number }, ["id"]))] },
  ];
  expect(signature(flatInput({ steps }, none), none)).toBe("{bucket: string, id: string | number, page?: number}");
});

test("a type is named as a programmer would write it", () => {
  const type = { type: "array", items: object({ at: { native: "date" }, state: { enum: ["on", "off"] } }, ["state"]) };
  expect(typeText(type, none)).toBe('{state: "on" | "off", at?: date}[]');
});
