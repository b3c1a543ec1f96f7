import { createHash } from "node:crypto";
import { readFileSync, readdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { findPackage, typesPackageName } from "./manifest.js";
import { parseRequest } from "./package-request.js";

const SOURCE = /\.[cm]?[jt]sx?$|^(package|[jt]sconfig.*)\.json$/;
const IMPORT = /\b(?:from|import|require|reference path=)\s*\(?\s*["']([^"'\n]+)["']/g;
const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".d.ts", ".d.mts", ".d.cts", ".js", ".jsx", ".mjs", ".cjs", ".json"];

/**
 * A hash of code that can change without a new version: the sources in a folder, or one file, with whatever they import
 * by relative path and the versions of the packages that they import by name.
 */
export function sourceDigest(path: string, cacheDir: string): string {
  const hash = createHash("sha256");
  const files = new Set(statSync(path).isDirectory() ? sourcesIn(path, resolve(cacheDir)) : filesMeantBy(path));
  const seen = new Set<string>();
  const isNew = (item: string): boolean => seen.size < seen.add(item).size;

  // The set grows as it is walked.
  for (const file of files) {
    const text = readFileSync(file, "utf8");
    hash.update(`${file}\0${text}\0`);
    for (const [, specifier = ""] of text.matchAll(IMPORT)) {
      if (specifier.startsWith(".")) {
        const target = resolve(dirname(file), specifier);
        if (isNew(target)) for (const imported of filesMeantBy(target)) files.add(imported);
        continue;
      }
      const name = parseRequest(specifier)?.name;
      if (name === undefined || !isNew(name)) continue;
      const versions = [name, typesPackageName(name)].map((one) => findPackage(one, dirname(file))?.version);
      hash.update(JSON.stringify(versions));
    }
  }
  return hash.digest("hex");
}

function sourcesIn(folder: string, cacheDir: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => name !== "node_modules" && !name.startsWith("."))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return path === cacheDir ? [] : sourcesIn(path, cacheDir);
      return SOURCE.test(entry.name) && isFile(path) ? [path] : [];
    });
}

/** Every file that Node or TypeScript could take an import to mean: `./a.js` may be `a.ts` or `a.d.ts` too. */
function filesMeantBy(path: string): string[] {
  const stems = [path.replace(/(\.d)?\.[cm]?[jt]sx?$/, ""), join(path, "index")];
  return [path, ...stems.flatMap((stem) => EXTENSIONS.map((extension) => stem + extension))].filter(isFile);
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}
