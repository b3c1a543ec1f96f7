import { ts } from "ts-morph";
import type { Json, Schema } from "../../../../catalog/schema.js";
import { clip, plainText, summaryOf } from "../../../../text/prose.js";
import { remembered } from "../remembered.js";

export type Notes = Pick<Schema, "description" | "default" | "deprecated">;

const PROPERTY_LIMIT = 400;
const OPERATION_LIMIT = 1200;

const notesByDeclaration = new WeakMap<ts.Node, Notes>();
/** A generator repeats one comment on hundreds of declarations. */
const describe = remembered((comment: string) => clip(plainText(comment), PROPERTY_LIMIT));

/** The description, default and deprecation of a property or parameter. */
export function notesOf(symbol: ts.Symbol, checker: ts.TypeChecker): Notes {
  const declaration = symbol.declarations?.length === 1 ? symbol.declarations[0] : undefined;
  const known = declaration && notesByDeclaration.get(declaration);
  if (known) return known;

  const tags = symbol.getJsDocTags(checker);
  const notes: Notes = {};
  const description = describe(commentOf(symbol, tags, checker));
  if (description) notes.description = description.replace(/^- /, "");
  const stated = tagText(tags, "default") ?? tagText(tags, "defaultValue") ?? initializerOf(declaration);
  const value = stated === undefined ? undefined : literal(stated);
  if (value !== undefined) notes.default = value;
  if (tagText(tags, "deprecated") !== undefined) notes.deprecated = true;
  if (declaration) notesByDeclaration.set(declaration, notes);
  return notes;
}

export interface MethodDocs {
  description: string;
  summary: string;
  /** Each overload's own text: a Redis-style command documents every subcommand apart. */
  variants: string[];
  deprecated: boolean;
}

export function methodDocs(
  symbol: ts.Symbol | undefined,
  overloads: readonly ts.Signature[],
  checker: ts.TypeChecker,
  elsewhere: (symbol: ts.Symbol) => string = () => "",
): MethodDocs {
  const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  // A property's own comment is about this operation. That of its function type may be shared by hundreds.
  const ownComment = target && !(target.flags & (ts.SymbolFlags.Method | ts.SymbolFlags.Function)) ? [target] : [];
  const read = (holders: readonly (ts.Symbol | ts.Signature)[]): { text: string; deprecated: boolean }[] =>
    holders.map((holder) => {
      const tags = holder.getJsDocTags(checker);
      const text = plainText(commentOf(holder, tags, checker).slice(0, OPERATION_LIMIT * 4));
      return { text, deprecated: tagText(tags, "deprecated") !== undefined };
    });
  const own = read(ownComment);
  const docs = own.some(({ text, deprecated }) => text || deprecated) ? own : read(overloads);
  const variants = [...new Set(docs.map(({ text }) => text).filter(Boolean))];
  const borrowed = variants.length === 0 && target ? plainText(elsewhere(target).slice(0, OPERATION_LIMIT * 4)) : "";
  if (borrowed) variants.push(borrowed);
  const [text = ""] = variants;
  return {
    description: clip(text, OPERATION_LIMIT),
    summary: summaryOf(text),
    variants,
    deprecated: docs.length > 0 && docs.every(({ deprecated }) => deprecated),
  };
}

function commentOf(holder: ts.Symbol | ts.Signature, tags: ts.JSDocTagInfo[], checker: ts.TypeChecker): string {
  const parts = holder.getDocumentationComment(checker).filter((part) => part.kind !== "link");
  return ts.displayPartsToString(parts) || (tagText(tags, "description") ?? tagText(tags, "summary") ?? "");
}

function tagText(tags: ts.JSDocTagInfo[], name: string): string | undefined {
  const tag = tags.find((candidate) => candidate.name === name);
  return tag && ts.displayPartsToString(tag.text).trim();
}

function initializerOf(declaration: ts.Declaration | undefined): string | undefined {
  return declaration && ts.isParameter(declaration) ? declaration.initializer?.getText() : undefined;
}

/** A default is shown only where it is a value, not a sentence about one. */
function literal(stated: string): Json | undefined {
  const text = stated.replace(/^`(.*)`\.?$/, "$1").replace(/^'(.*)'$/, '"$1"');
  try {
    return JSON.parse(text) as Json;
  } catch {
    return /^[\w-]+$/.test(text) && text !== "undefined" ? text : undefined;
  }
}
