import { readFileSync } from "node:fs";
import { type Enhancement, type Enhancements, readEnhancements } from "../config/enhancements.js";
import { readYaml } from "../config/yaml-source.js";
import type { Catalog } from "./catalog.js";
import { fingerprint } from "./checksum.js";
import type { Entry, Form, Operation } from "./operation.js";
import { remembered } from "./remembered.js";

/** Parsing thousands of lines of YAML would be most of a warm start, so the result is remembered by the file's content. */
export function loadEnhancements(file: string, cacheDir: string): Enhancements {
  return remembered(cacheDir, `enhancements ${SDK2MCP_VERSION} ${fingerprint(readFileSync(file, "latin1"))}`, () => {
    const { value, locate } = readYaml(file);
    return readEnhancements(value, locate);
  });
}

/** The catalog with these descriptions in it. Effects, types and steps are left as they are. */
export function enhanced(catalog: Catalog, sdk: string, all: Enhancements): Catalog {
  const of = ({ path }: Entry): Enhancement | undefined => all[`${sdk}.${path}`];
  const withSummary = <T extends Entry>(entry: T): T => {
    const text = of(entry)?.description;
    return text ? { ...entry, summary: text.split(/(?<=\.)\s/)[0] ?? text, added: text } : entry;
  };
  let entries: Entry[] | undefined;
  const operations = new Map<number, Operation>();
  return {
    ...catalog,
    enhanced: true,
    entries: () => (entries ??= catalog.entries().map(withSummary)),
    operation(position) {
      let operation = operations.get(position);
      if (!operation) {
        const plain = catalog.operation(position);
        const { description, parameters = {} } = of(plain) ?? {};
        const steps = plain.steps.map((step) =>
          "call" in step ? { call: step.call.map((form) => withTexts(form, parameters)) } : step,
        );
        operations.set(
          position,
          (operation = { ...withSummary(plain), description: description || plain.description, steps }),
        );
      }
      return operation;
    },
  };
}

function withTexts(form: Form, texts: Record<string, string>): Form {
  const properties = Object.entries(form.input.properties ?? {}).map(([name, schema]) => {
    const description = Object.hasOwn(texts, name) ? texts[name] : undefined;
    return [name, description ? { ...schema, description } : schema] as const;
  });
  return { ...form, input: { ...form.input, properties: Object.fromEntries(properties) } };
}
