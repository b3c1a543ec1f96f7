import type { Form } from "../../catalog/operation.js";
import { isAny, type Schema } from "../../catalog/schema.js";
import { ENDLESS } from "../../safety/plumbing-names.js";
import { type Amendment, withArgument, withForms } from "../amendment.js";

const MANIFEST: Schema = {
  anyOf: [
    { type: "object", values: {} },
    { type: "array", items: {} },
  ],
};
const QUANTITY: Schema = { anyOf: [{ type: "string" }, { type: "number" }] };

/** The types call a quantity a string, like any other. Each list is of fields that stand together in one model. */
const QUANTITY_MAPS = [
  ["limits", "requests"],
  ["hard"],
  ["max", "min", "_default", "defaultRequest", "maxLimitRequestRatio"],
  ["capacity", "allocatable"],
  ["podFixed"],
];

export const kubernetes: Amendment = {
  packages: /^@kubernetes\/client-node$/,

  operation: (operation) =>
    withForms(operation, (form) => {
      const body = form.input.properties?.body;
      const finite = ["watch", "follow"].reduce(withoutStreaming, form);
      return body && isAny(body) && /(?:^|\.)patch|CustomObject/.test(operation.path)
        ? withArgument(finite, "body", MANIFEST)
        : finite;
    }),

  sharedType(schema) {
    const { properties = {} } = schema;
    const names = QUANTITY_MAPS.filter((group) => group.every((name) => name in properties)).flat();
    if (names.length === 0) return schema;
    const quantities = names.map((name): [string, Schema] => [
      name,
      { type: "object", values: QUANTITY, description: properties[name]?.description },
    ]);
    return { ...schema, properties: { ...properties, ...Object.fromEntries(quantities) } };
  },
};

/** The library waits for the whole body, which with either flag never ends. */
function withoutStreaming(form: Form, flag: string): Form {
  const { [flag]: declared, ...properties } = form.input.properties ?? {};
  if (!declared) return form;
  return { ...form, input: { ...form.input, properties, refused: { ...form.input.refused, [flag]: ENDLESS } } };
}
