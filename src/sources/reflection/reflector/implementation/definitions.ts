import { readFileSync, statSync } from "node:fs";
import { ts } from "ts-morph";
import { nameOf } from "./expressions.js";

/** Something with a name in a JavaScript file: a method, a function, a variable or an assigned property. */
export interface Definition {
  name: string;
  node: ts.Node;
  /** The names of what encloses it, innermost first. */
  owners: string[];
  file: SourceIndex;
}

export interface SourceIndex {
  path: string;
  byName: Map<string, Definition[]>;
  /** The relative specifiers that it imports. */
  imports: string[];
  /** The class that each of its classes extends. */
  bases: Map<string, string>;
}

const MAX_BYTES = 12_000_000;
const RELATIVE_IMPORT = /(?:\bfrom\s*|\brequire\(\s*)["'](\.{1,2}\/[^"']*)["']/g;

const texts = new Map<string, string>();
const indexes = new Map<string, SourceIndex>();

export function textOf(path: string): string {
  let text = texts.get(path);
  if (text === undefined) {
    const size = statSync(path, { throwIfNoEntry: false })?.size ?? Infinity;
    texts.set(path, (text = size > MAX_BYTES ? "" : readFileSync(path, "utf8")));
  }
  return text;
}

/** What a file defines under a name. One that never mentions the name is not parsed. */
export function definitionsIn(path: string, name: string): Definition[] {
  if (!indexes.has(path) && !textOf(path).includes(name)) return [];
  return indexSource(path).byName.get(name) ?? [];
}

/** Parses a file, without running it, and lists what it defines. */
function indexSource(path: string): SourceIndex {
  const known = indexes.get(path);
  if (known) return known;
  const text = textOf(path);
  const imports = [...new Set([...text.matchAll(RELATIVE_IMPORT)].map((match) => match[1] ?? ""))];
  const file: SourceIndex = { path, byName: new Map(), imports, bases: new Map() };
  const visit = (node: ts.Node, owners: string[]): void => {
    if (ts.isToken(node)) return;
    const names = namesOf(node);
    const name = names[0];
    if (name !== undefined) {
      const definition = { name, node, owners: [...names.slice(1), ...owners], file };
      const others = file.byName.get(name);
      if (others) others.push(definition);
      else file.byName.set(name, [definition]);
    }
    // Kept apart, so that a call is never taken for a getter of the same name.
    if (ts.isGetAccessor(node) && ts.isIdentifier(node.name)) {
      const key = `get ${node.name.text}`;
      file.byName.set(key, [...(file.byName.get(key) ?? []), { name: node.name.text, node, owners, file }]);
    }
    const base =
      ts.isClassLike(node) &&
      node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
    if (base) file.bases.set(name ?? owners[0] ?? "", nameOf(base.expression));
    // What a method declares inside itself is its own business.
    if (ts.isMethodDeclaration(node)) return;
    const within = name === undefined ? owners : [...names, ...owners];
    ts.forEachChild(node, (child) => visit(child, within));
  };
  const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
  visit(ts.createSourceFile(path, text, options), []);
  indexes.set(path, file);
  return file;
}

/** The name that a node defines, then those of the objects that it is assigned to: `Users.prototype.list = …`. */
function namesOf(node: ts.Node): string[] {
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken) {
    const names: string[] = [];
    let target: ts.Expression = node.left;
    for (; ts.isPropertyAccessExpression(target); target = target.expression) names.push(target.name.text);
    if (names.length === 0 || ts.isVoidExpression(node.right) || ts.isBinaryExpression(node.right)) return [];
    if (ts.isIdentifier(target)) names.push(target.text);
    return names.filter(
      (name, index) => index === 0 || !/^(?:prototype|exports|module|instance|_this|self)$/.test(name),
    );
  }
  const named =
    ts.isMethodDeclaration(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isClassLike(node) ||
    ((ts.isPropertyAssignment(node) || ts.isPropertyDeclaration(node) || ts.isVariableDeclaration(node)) &&
      node.initializer !== undefined);
  return named && node.name && (ts.isMemberName(node.name) || ts.isStringLiteral(node.name)) ? [node.name.text] : [];
}
