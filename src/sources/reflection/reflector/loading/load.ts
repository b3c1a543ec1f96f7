import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative, sep } from "node:path";
import { ts } from "ts-morph";
import type { PackageLocation } from "../../../../catalog/reflected.js";
import { createProgram } from "./program.js";
import { OPTIONS, isTypeScript, resolveFile, resolveFolder } from "./resolve.js";

/** A package as the compiler sees it. */
export interface Loaded {
  location: PackageLocation;
  checker: ts.TypeChecker;
  /** The module's exports, as the type of an object. With `export =`, the type of what is exported. */
  exports: ts.Type;
  /** The name that `export =` gives the module, if it uses that. */
  assignedName?: string;
  /** The file that was read: declarations, or source. Absent for a built-in. */
  entry?: string;
  typed: boolean;
  /** The text of the package's own JavaScript files. */
  sources(): string[];
}

/** `undefined` when the compiler finds neither declarations nor a module in the source. */
export function loadPackage(location: PackageLocation): Loaded | undefined {
  if (location.kind === "builtin") return load(location, location.specifier);
  const entry = findEntry(location);
  return entry === undefined ? undefined : load(location, entry);
}

/** Loads declarations that were written for a package which has none. */
export function loadDeclarations(location: PackageLocation, text: string): Loaded {
  const loaded = load(location, join(location.from, "sdk2mcp-runtime.d.ts"), text);
  if (!loaded) throw new Error(`${location.name} has no exports.`);
  return loaded;
}

function findEntry({ kind, specifier, from, name, typesRoot }: PackageLocation): string | undefined {
  const own = kind === "local" ? localEntry(specifier) : resolveFile(specifier, from, "types");
  if (own !== undefined && isTypeScript(own)) return own;
  const described = typesRoot && resolveFile(join(typesRoot, specifier.slice(name.length)), from, "types");
  return described || own;
}

function localEntry(path: string): string | undefined {
  if (!statSync(path).isDirectory()) return resolveFile(path, dirname(path), "types") ?? path;
  return resolveFolder(path, "types");
}

function load(location: PackageLocation, target: string, text?: string): Loaded | undefined {
  const builtin = location.kind === "builtin";
  const typed = builtin || isTypeScript(target);
  const probe = join(location.from, "sdk2mcp-probe.ts").replaceAll(sep, "/");
  const written = new Map([[probe, `import ${JSON.stringify(target)};`]]);
  if (text !== undefined) written.set(target.replaceAll(sep, "/"), text);
  const program = createProgram(builtin ? [probe] : [target, probe], written, {
    ...OPTIONS,
    allowJs: !typed || location.kind === "local",
    // In an untyped package each require() counts as a level.
    maxNodeModuleJsDepth: typed ? 0 : 8,
    types: ["node"],
    typeRoots: [nodeTypesFolder()],
    // Written declarations mention only Promise, and reading the platform's types is most of a small package's cost.
    ...(text !== undefined && { types: [], lib: ["lib.es5.d.ts"] }),
  });
  const checker = program.getTypeChecker();
  const file = program.getSourceFile(target);
  const module = builtin
    ? ambientModule(checker, target)
    : file && moduleOf(checker, file, location.kind === "local" ? location.name : location.specifier);
  if (!module) return undefined;

  const assigned = module.exports?.get(ts.InternalSymbolName.ExportEquals);
  const value = assigned && assigned.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(assigned) : assigned;
  return {
    location,
    checker,
    exports: checker.getTypeOfSymbol(value ?? module),
    assignedName: value?.name,
    entry: builtin || text !== undefined ? undefined : target,
    typed,
    sources: () =>
      program
        .getSourceFiles()
        .filter(({ isDeclarationFile, fileName }) => !isDeclarationFile && isOwnFile(fileName, location))
        .map((source) => source.text),
  };
}

function isOwnFile(file: string, { root, from }: PackageLocation): boolean {
  return !relative(root ?? from, file).includes("node_modules");
}

function moduleOf(checker: ts.TypeChecker, file: ts.SourceFile, specifier: string): ts.Symbol | undefined {
  // Older declarations wrap everything in `declare module "name"`; a CommonJS file has a symbol but is no ES module.
  const commonJs = (file as { symbol?: ts.Symbol }).symbol;
  return checker.getSymbolAtLocation(file) ?? commonJs ?? ambientModule(checker, specifier);
}

function ambientModule(checker: ts.TypeChecker, specifier: string): ts.Symbol | undefined {
  const modules = checker.getAmbientModules();
  const named = (name: string): ts.Symbol | undefined => modules.find((module) => module.name === `"${name}"`);
  return named(specifier) ?? named(`node:${specifier}`);
}

/** Node's own types come with sdk2mcp, since most SDKs mention Buffer or a stream without depending on them. */
function nodeTypesFolder(): string {
  return dirname(dirname(createRequire(import.meta.url).resolve("@types/node/package.json")));
}
