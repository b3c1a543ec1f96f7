import { existsSync } from "node:fs";
import { Module, createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Catalog, CatalogDamaged } from "../../../catalog/catalog.js";
import type { PackageLocation } from "../../../catalog/reflected.js";
import { isRecord } from "../../../values/shapes.js";
import { packageAt } from "./manifest.js";

/** What `import` cannot find and `require` may: `lodash/fp`, a folder, exports with only a `require` condition. */
const UNRESOLVED: unknown[] = ["ERR_MODULE_NOT_FOUND", "ERR_UNSUPPORTED_DIR_IMPORT", "ERR_PACKAGE_PATH_NOT_EXPORTED"];

/** The module's namespace, as an `import` written in `location.from` would give it. */
export async function importPackage(location: PackageLocation, facts?: Catalog["facts"]): Promise<unknown> {
  const importer = join(location.from, "sdk2mcp-importer.cjs");
  const load = importFrom(importer);
  if (facts?.runnable !== undefined) {
    if (existsSync(facts.runnable)) return load(pathToFileURL(facts.runnable).href);
    throw new CatalogDamaged(`The compiled copy of ${location.specifier} is missing from the cache.`);
  }
  try {
    return await load(importSpecifier(location));
  } catch (error) {
    const file = isRecord(error) && UNRESOLVED.includes(error.code) && requirePath(location.specifier, importer);
    if (!file) throw error;
    return load(pathToFileURL(file).href);
  }
}

function importSpecifier({ kind, specifier, name, root }: PackageLocation): string {
  if (kind !== "local") return specifier;
  // A folder's `exports` apply only when it is imported by its own name, from inside.
  const byName = root !== undefined && name !== specifier && packageAt(root)?.manifest.exports;
  return byName ? name : pathToFileURL(specifier).href;
}

function requirePath(specifier: string, importer: string): string | undefined {
  try {
    return createRequire(importer).resolve(specifier);
  } catch {
    return undefined;
  }
}

/**
 * `import()` as seen from a file that need not exist. Node has no unflagged way to resolve ES modules from another
 * folder, so a one-line module is compiled there, by the hook that every CommonJS loader relies on.
 */
function importFrom(file: string): (specifier: string) => Promise<unknown> {
  const host = new Module(file) as Module & { _compile(source: string, file: string): void };
  host._compile("module.exports = (specifier) => import(specifier);", file);
  return host.exports as (specifier: string) => Promise<unknown>;
}
