import { messageOf } from "../../../values/shapes.js";

const DEEPEST = 200;
const MOST_VALUES = 10_000_000;
const MOST_MERGED_KEYS = 1_000_000;

export interface Parsed {
  value: unknown;
  /** The objects whose `$ref` it holds. */
  references: { $ref: string }[];
  notice?: string;
}

/** JSON or YAML, whichever the text is. */
export async function parse(text: string, name: string): Promise<Parsed> {
  let jsonFault: string | undefined;
  if (/^\s*[{[]/.test(text) || name.endsWith(".json")) {
    const json = asJson(text);
    if ("value" in json) return surveyed(json.value, name, false);
    jsonFault = json.fault;
  }
  const { CORE_SCHEMA, load, mergeTag } = await import("js-yaml");
  let value: unknown;
  let notice: string | undefined;
  try {
    const options = {
      schema: CORE_SCHEMA.withTags(mergeTag),
      maxDepth: DEEPEST + 1,
      maxTotalMergeKeys: MOST_MERGED_KEYS,
    };
    try {
      value = load(text, options);
    } catch (error) {
      const line = /^duplicated mapping key.*?\((\d+):/.exec(messageOf(error))?.[1];
      if (line === undefined) throw error;
      // `json` lets a repeated key pass, as it does in many real descriptions.
      value = load(text, { ...options, json: true });
      notice = `${name} repeats a key, first on line ${line}. Only the last of each is read.`;
    }
  } catch (error) {
    // The lines after the first quote the file.
    const [fault = ""] = messageOf(error).split("\n");
    if (fault.includes("maxDepth")) throw tooDeep(name);
    if (fault.includes("maxTotalMergeKeys")) throw tooMany(name);
    throw new Error(`${name} is not valid ${jsonFault ? `JSON: ${jsonFault}` : `YAML: ${fault}`}.`, { cause: error });
  }
  return { ...surveyed(value, name, true), notice };
}

function asJson(text: string): { value: unknown } | { fault: string } {
  try {
    return { value: JSON.parse(text) };
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position && text.slice(0, Number(position)).split("\n").length;
    return { fault: messageOf(error).replace(/, (?:\.\.\.)?"[^]*/, "") + (line ? `, on line ${line}` : "") };
  }
}

/** Holds a value to the limits, and finds its references. What an alias repeats is counted each time, and walked once. */
function surveyed(value: unknown, name: string, hasAliases: boolean): Parsed {
  const references: Parsed["references"] = [];
  const sizes = hasAliases ? new Map<object, number>() : undefined;
  const sizeOf = (node: object, depth: number): number => {
    const known = sizes?.get(node);
    if (known !== undefined) return known;
    if (depth > DEEPEST) throw tooDeep(name);
    if (isReference(node)) references.push(node);
    let size = 1;
    for (const inner of Array.isArray(node) ? node : Object.values(node)) {
      const part: unknown = inner;
      size += typeof part === "object" && part !== null ? sizeOf(part, depth + 1) : 1;
    }
    if (size > MOST_VALUES) throw tooMany(name);
    sizes?.set(node, size);
    return size;
  };
  if (typeof value === "object" && value !== null) sizeOf(value, 1);
  return { value, references };
}

function isReference(node: object): node is { $ref: string } {
  return "$ref" in node && typeof node.$ref === "string";
}

function tooDeep(name: string): Error {
  return new Error(`${name} is nested over ${DEEPEST} levels deep, or has a YAML alias that holds itself.`);
}

function tooMany(name: string): Error {
  return new Error(
    `${name} is too large with its YAML aliases written out: the limit is ${MOST_VALUES.toLocaleString("en")} values, and ${MOST_MERGED_KEYS.toLocaleString("en")} merged keys.`,
  );
}
