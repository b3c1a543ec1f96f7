import type { Schema } from "../../../catalog/schema.js";
import { clip, plainText } from "../../../text/prose.js";
import { stated } from "../document/composition.js";
import { type Node, isSet, textOf } from "../document/nodes.js";

export type Notes = Pick<Schema, "description" | "default" | "deprecated">;

const LONGEST = 400;
const LONGEST_CONSTRAINT = 100;
/** The service checks these. They are kept as text, so that an agent can meet them and paging can read a maximum. */
const CONSTRAINTS = ["format", "minimum", "maximum", "maxLength", "maxItems", "pattern"];
const PLAIN_FORMAT = /^(?:u?int\d*|float|double|string|binary)$/;

/** What the parts of a schema say in words, the outermost first. */
export function notesOf(parts: Node[]): Notes {
  const limits = parts.some(({ type }) => type === "integer") ? ["integer"] : [];
  for (const keyword of CONSTRAINTS) {
    const value = textOf(stated(parts, keyword));
    if (value && value.length < LONGEST_CONSTRAINT && !PLAIN_FORMAT.test(value)) limits.push(`${keyword}: ${value}`);
  }
  const text = prose(stated(parts, "description"), LONGEST);
  const description = limits.length > 0 ? `${text} (${limits.join(", ")})`.trimStart() : text;
  const initial = stated(parts, "default");
  const notes: Notes = {};
  if (description) notes.description = description;
  if (typeof initial === "string" || typeof initial === "boolean") notes.default = initial;
  if (typeof initial === "number" && Number.isFinite(initial)) notes.default = initial;
  if (isSet(stated(parts, "deprecated"))) notes.deprecated = true;
  return notes;
}

export function prose(markup: unknown, longest: number): string {
  return typeof markup === "string" ? clip(plainText(markup.slice(0, longest * 4)), longest) : "";
}
