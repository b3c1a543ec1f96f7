import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { ts } from "ts-morph";
import { resolveFolder } from "../loading/resolve.js";
import { definitionsIn, textOf, type Definition } from "./definitions.js";

const EXTENSION = /(?:\.d)?\.[cm]?[jt]sx?$/;
const MAX_CANDIDATES = 4;

const candidatesByFile = new Map<string, string[]>();
const filesByPackage = new Map<string, Map<string, string[]>>();

/** The code behind a declared method, found by the names of its file, its owner and itself. */
export function findImplementation(symbol: ts.Symbol): Definition | undefined {
  const declaration = symbol.declarations?.at(-1);
  if (!declaration) return undefined;
  const owners = ownersOf(declaration);
  const key = ts.isGetAccessor(declaration) ? `get ${symbol.name}` : symbol.name;
  for (const [rank, path] of candidateFiles(declaration.getSourceFile().fileName).entries()) {
    const definitions = definitionsIn(path, key).filter(({ node }) => hasBehaviour(node));
    const scores = definitions.map((definition) => likeness(owners, definition.owners));
    const best = Math.max(...scores);
    const winners = definitions.filter((_, index) => scores[index] === best);
    // Two equally good matches could be two resources' methods, and the wrong one's verb is worse than none.
    const oneOwner = winners.every((winner) => winner.owners.join() === winners[0]?.owners.join());
    if (winners.length > 0 && oneOwner && (best > 0 || (rank === 0 && definitions.length === 1))) return winners.at(-1);
  }
  return undefined;
}

/** What is defined under a name in the code that stands behind a declaration's file. */
export function definitionsBeside(declaration: ts.Node, name: string): Definition[] {
  const [path] = candidateFiles(declaration.getSourceFile().fileName);
  return path === undefined ? [] : definitionsIn(path, name);
}

/** A property that holds plain data, such as `list: true`, is not an implementation. */
function hasBehaviour(node: ts.Node): boolean {
  if (ts.isMethodDeclaration(node) || ts.isFunctionDeclaration(node) || ts.isGetAccessor(node))
    return node.body !== undefined;
  const value = ts.isBinaryExpression(node)
    ? node.right
    : ts.isPropertyAssignment(node) || ts.isPropertyDeclaration(node) || ts.isVariableDeclaration(node)
      ? node.initializer
      : undefined;
  return (
    value !== undefined &&
    !ts.isIdentifier(value) &&
    !ts.isNumericLiteral(value) &&
    value.kind !== ts.SyntaxKind.TrueKeyword
  );
}

function ownersOf(declaration: ts.Node): string[] {
  const owners: string[] = [];
  for (let above = declaration.parent; !ts.isSourceFile(above); above = above.parent) {
    const node = above;
    const named =
      ts.isClassLike(node) ||
      ts.isInterfaceDeclaration(node) ||
      ts.isTypeAliasDeclaration(node) ||
      ts.isPropertySignature(node) ||
      ts.isPropertyDeclaration(node) ||
      ts.isPropertyAssignment(node);
    if (named && node.name && (ts.isIdentifier(node.name) || ts.isStringLiteral(node.name)))
      owners.push(node.name.text);
  }
  return owners;
}

/** How many owners agree, from the inside out. An interface `Users` is often implemented by `UsersImpl` or `_getUsers`. */
function likeness(declared: string[], defined: string[]): number {
  if (declared.length === 0) return defined.length === 0 ? 1 : 0;
  const plain = (name: string | undefined): string | undefined =>
    name?.replace(/^_?(?:get|create)(?=[A-Z])|^_|^I(?=[A-Z][a-z])|(?:Impl|Operations|Interface)+$/g, "");
  const differs = declared.findIndex((owner, index) => plain(owner) !== plain(defined[index]));
  return differs === -1 ? declared.length : differs;
}

/** The file beside the declarations, then others of the same name in the package, then the package's bundle. */
function candidateFiles(declarations: string): string[] {
  let files = candidatesByFile.get(declarations);
  if (files) return files;
  if (!/\.d\.[cm]?ts$/.test(declarations)) return [declarations];
  const stem = declarations.replace(EXTENSION, "");
  const flavour = /\.d\.([cm])ts$/.exec(declarations)?.[1] ?? "";
  const beside = [`${stem}.${flavour}js`, `${stem}.js`, `${stem}.mjs`, `${stem}.cjs`].find((path) => existsSync(path));
  const root = packageRoot(declarations);
  const found =
    beside && textOf(beside).length > 400
      ? [beside]
      : [beside, ...(root ? [...namesakes(root, stem), ...neighbours(root, stem), resolveFolder(root, "code")] : [])];
  files = [...new Set(found.filter((path) => path !== undefined))];
  candidatesByFile.set(declarations, files);
  return files;
}

export function packageRoot(file: string): string | undefined {
  const installed = /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file)?.[0];
  if (installed)
    return installed.replace(/\/@types\/([^/]+)$/, (_, name: string) =>
      name.includes("__") ? `/@${name.replace("__", "/")}` : `/${name}`,
    );
  for (let folder = dirname(file), levels = 0; levels < 4; folder = dirname(folder), levels++) {
    if (existsSync(join(folder, "package.json"))) return folder;
  }
  return undefined;
}

/** Files of the same name, those whose folders are most alike first. */
function namesakes(root: string, stem: string): string[] {
  let byName = filesByPackage.get(root);
  if (!byName) filesByPackage.set(root, (byName = listScripts(root, new Map())));
  const folders = relative(root, stem).split("/");
  const shared = (path: string): number =>
    relative(root, path)
      .split("/")
      .filter((folder) => folders.includes(folder)).length -
    path.split("/").length / 100;
  return (byName.get(basename(stem)) ?? []).toSorted((a, b) => shared(b) - shared(a)).slice(0, MAX_CANDIDATES);
}

/** Generators often put a table of routes in the built counterpart of the folder that holds the declarations. */
function neighbours(root: string, stem: string): string[] {
  const folder = basename(dirname(stem));
  const alike = [...(filesByPackage.get(root)?.values() ?? [])]
    .flat()
    .filter((path) => basename(dirname(path)) === folder);
  return alike.length <= MAX_CANDIDATES ? alike : [];
}

function listScripts(folder: string, byName: Map<string, string[]>): Map<string, string[]> {
  for (const entry of existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : []) {
    const path = join(folder, entry.name);
    if (entry.isDirectory() && !/^(?:node_modules|browser|react-native|tests?|\..*)$/.test(entry.name))
      listScripts(path, byName);
    else if (/\.[cm]?js$/.test(entry.name)) {
      const name = entry.name.replace(EXTENSION, "");
      byName.set(name, [...(byName.get(name) ?? []), path]);
    }
  }
  return byName;
}
