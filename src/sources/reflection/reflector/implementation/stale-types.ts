import { realpathSync } from "node:fs";
import { dirname } from "node:path";
import type { PackageLocation, Skipped } from "../../../../catalog/reflected.js";
import { codeEntry, resolveFile } from "../loading/resolve.js";
import type { Found } from "../walk/place.js";
import { textOf } from "./definitions.js";

const IMPORT = /(?:\bfrom\s*|\brequire\(\s*)["']([^"'\s]+)["']/g;
const MAX_FILES = 500;

/** Types kept apart from a package can outlive its methods. One whose name is nowhere in the code is not served. */
export function withoutStaleMethods(found: Found[], skipped: Skipped[], location: PackageLocation): Found[] {
  const entry = location.typesRoot && codeEntry(location);
  if (!entry) return found;
  const missing = new Set(
    found
      .filter(({ symbol }) => symbol?.declarations?.[0]?.getSourceFile().fileName.includes("/@types/"))
      .map(({ name }) => name),
  );
  const files = new Set([realpathSync(entry)]);
  for (const file of files) {
    if (missing.size === 0 || files.size > MAX_FILES) return found;
    const text = textOf(file);
    for (const word of text.match(/[\w$]+/g) ?? []) missing.delete(word);
    for (const [, specifier = ""] of text.matchAll(IMPORT))
      files.add(resolveFile(specifier, dirname(file), "code") ?? file);
  }
  // Where most names are absent, the package makes its methods at run time, from a list or by joining words.
  if (missing.size > found.length / 2) return found;
  return found.filter(({ name, place }) => {
    if (missing.has(name))
      skipped.push({ path: [...place.path, name].join("."), reason: "in the types but not in the code" });
    return !missing.has(name);
  });
}
