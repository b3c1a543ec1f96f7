import { join } from "node:path";
import { ts } from "ts-morph";
import type { PackageLocation } from "../../../../catalog/reflected.js";
import { isRecord } from "../../../../values/shapes.js";

export const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.ESNext,
  // More forgiving than NodeNext: many packages' declarations import one another without extensions.
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  customConditions: ["node"],
  allowImportingTsExtensions: true,
  esModuleInterop: true,
  strict: true,
  skipLibCheck: true,
  noEmit: true,
};

type Wanted = "types" | "code";

export function isTypeScript(file: string): boolean {
  return /\.[cm]?tsx?$/.test(file);
}

/** The file behind an import: its declarations where it has any, or the code that runs. */
export function resolveFile(specifier: string, from: string, wanted: Wanted): string | undefined {
  const options = { ...OPTIONS, allowJs: true, noDtsResolution: wanted === "code" };
  const attempt = (extra: ts.CompilerOptions, mode?: ts.ResolutionMode): string | undefined => {
    const all = { ...options, ...extra };
    const cache = cacheFor(`${wanted} ${JSON.stringify(extra)}`, all);
    return ts.resolveModuleName(specifier, join(from, "_.ts"), all, ts.sys, cache, undefined, mode).resolvedModule
      ?.resolvedFileName;
  };
  const found = attempt({}) ?? attempt({}, ts.ModuleKind.CommonJS);
  if (wanted === "code" || (found !== undefined && isTypeScript(found))) return found;
  // Some packages name their types only at the top of package.json, or in `exports` after a `node` that has none.
  const others = [attempt({ resolvePackageJsonExports: false }), attempt({ customConditions: [] })];
  return others.find((file) => file !== undefined && isTypeScript(file)) ?? found;
}

const caches = new Map<string, ts.ModuleResolutionCache>();

/** Without one, each import reads and parses the package.json above it. */
function cacheFor(key: string, options: ts.CompilerOptions): ts.ModuleResolutionCache {
  let cache = caches.get(key);
  if (!cache) caches.set(key, (cache = ts.createModuleResolutionCache(process.cwd(), (path) => path, options)));
  return cache;
}

/** A folder's entry point. Importing a package by its own name is what makes its `exports` map apply. */
export function resolveFolder(folder: string, wanted: Wanted): string | undefined {
  const manifest: unknown = ts.readConfigFile(join(folder, "package.json"), (path) => ts.sys.readFile(path)).config;
  const name = isRecord(manifest) && manifest.exports && typeof manifest.name === "string" ? manifest.name : undefined;
  for (const specifier of [name, folder, join(folder, "src")]) {
    const file = specifier === undefined ? undefined : resolveFile(specifier, folder, wanted);
    if (file !== undefined) return file;
  }
  return undefined;
}

/** The file that runs when the package is imported. */
export function codeEntry({ kind, specifier, from }: PackageLocation): string | undefined {
  if (kind === "package") return resolveFile(specifier, from, "code");
  if (kind === "builtin") return undefined;
  return ts.sys.directoryExists(specifier) ? resolveFolder(specifier, "code") : specifier;
}
