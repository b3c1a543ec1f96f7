import { existsSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isRecord } from "../../../values/shapes.js";

/** A package on disk. */
export interface Installed {
  /** The real path of its folder. */
  root: string;
  version?: string;
  manifest: Record<string, unknown>;
}

/** Undefined where the folder has no readable package.json. */
export function packageAt(folder: string): Installed | undefined {
  const manifest = manifestAt(folder);
  const version = typeof manifest?.version === "string" ? manifest.version : undefined;
  return manifest && { root: realpathSync.native(folder), version, manifest };
}

function manifestAt(folder: string): Record<string, unknown> | undefined {
  const file = `${folder}/package.json`;
  if (!existsSync(file)) return undefined;
  try {
    const manifest: unknown = JSON.parse(readFileSync(file, "utf8").replace(/^\uFEFF/, ""));
    return isRecord(manifest) ? manifest : undefined;
  } catch {
    return undefined;
  }
}

/** Walks up through node_modules as Node does. Node's resolver cannot be asked: `exports` may hide package.json. */
export function findPackage(name: string, from: string): Installed | undefined {
  for (let folder = from; ; folder = dirname(folder)) {
    const found = packageAt(join(folder, "node_modules", name));
    if (found || dirname(folder) === folder) return found;
  }
}

/** As `findPackage(…).version`. Each start asks this of every dependency, so it resolves no link. */
export function versionOf(name: string, from: string): string | undefined {
  for (let folder = from; ; folder = dirname(folder)) {
    const manifest = basename(folder) === "node_modules" ? undefined : manifestAt(`${folder}/node_modules/${name}`);
    if (manifest || dirname(folder) === folder)
      return typeof manifest?.version === "string" ? manifest.version : undefined;
  }
}

export function typesPackageName(name: string): string {
  return `@types/${name.replace(/^@(.*)\//, "$1__")}`;
}

export function shipsTypes({ root, manifest }: Installed): boolean {
  if (manifest.types ?? manifest.typings ?? manifest.typesVersions) return true;
  return ["index", ...stringsIn(manifest.main), ...stringsIn(manifest.exports)].some((entry) => {
    if (/\.[cm]?ts$/.test(entry)) return true;
    const declarations = [entry.replace(/(?:\.([cm]?)js)?$/, ".d.$1ts"), join(entry, "index.d.ts")];
    return declarations.some((file) => existsSync(join(root, file)));
  });
}

export function dependencyNames({ manifest }: Installed): string[] {
  return [manifest.dependencies, manifest.peerDependencies].flatMap((list) =>
    isRecord(list) ? Object.keys(list) : [],
  );
}

function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}
