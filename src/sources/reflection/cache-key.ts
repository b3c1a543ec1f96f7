import { basename, sep } from "node:path";
import { fingerprint } from "../../catalog/checksum.js";
import type { PackageLocation } from "../../catalog/reflected.js";
import { dependencyNames, packageAt, versionOf } from "./package/manifest.js";
import { fileLabel } from "./package/package-request.js";

/** `LABEL-IDENTITY-CONTENT`. Catalogs that differ in the last part alone are older and newer copies of one another. */
export async function cacheKey(
  location: PackageLocation,
  clients: string[] | undefined,
  cacheDir: string,
): Promise<string> {
  const { kind, specifier, version, root, typesRoot } = location;
  const content: unknown[] = [REFLECTOR_VERSION, version, typesRoot, typesRoot && packageAt(typesRoot)?.version];

  // Many SDKs keep their types in a dependency, which can be updated alone.
  const installed = root === undefined ? undefined : packageAt(root);
  if (installed) content.push(dependencyNames(installed).map((name) => versionOf(name, installed.root)));

  const linked = [root, typesRoot].filter((folder) => folder !== undefined).filter(isOutsideNodeModules);
  for (const path of kind === "local" ? [specifier] : linked) {
    const { sourceDigest } = await import("./package/source-digest.js");
    content.push(sourceDigest(path, cacheDir));
  }

  const label = fileLabel(kind === "local" ? basename(specifier) : specifier);
  return [label, ...[[specifier, root, clients], content].map((part) => fingerprint(JSON.stringify(part)))].join("-");
}

/** A workspace package, or one from `npm link`, is edited in place. */
function isOutsideNodeModules(folder: string): boolean {
  return !folder.split(sep).includes("node_modules");
}
