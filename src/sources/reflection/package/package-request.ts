import { join } from "node:path";
import { fingerprint } from "../../../catalog/checksum.js";

/** A package as the operator named it. */
export interface PackageRequest {
  name: string;
  /** Empty, or such as `/fp`. */
  subpath: string;
  /** A version, range or tag. */
  version?: string;
}

// No part starts with a dash or a dot, and a version holds no colon: npm would read a flag, a path or a URL.
const NAME = String.raw`(?:@\w[\w.~-]*/[\w-][\w.~-]*|\w[\w.~-]*)`;
const SUBPATH = String.raw`(?:/[\w$+~-][\w$+.~-]*)*`;
const VERSION = String.raw`[\w^~<>=*][\w^~<>=*.+| -]*`;
const REQUEST = new RegExp(`^(${NAME})(${SUBPATH})(?:@(${VERSION})(${SUBPATH}))?$`);

/** Reads `name`, `name/sub`, `name@3`, `name@3/sub` and `name/sub@3`. */
export function parseRequest(module: string): PackageRequest | undefined {
  const [, name, before = "", version, after = ""] = REQUEST.exec(module) ?? [];
  return name === undefined ? undefined : { name, subpath: before + after, version };
}

/** As `npm install` takes it. */
export function npmSpec({ name, version }: PackageRequest): string {
  return version === undefined ? name : `${name}@${version}`;
}

/** Each request is installed in a project of its own, so that no install disturbs another. */
export function installFolder(cacheDir: string, request: PackageRequest): string {
  return join(cacheDir, "packages", `${fileLabel(request.name)}-${fingerprint(npmSpec(request))}`);
}

/** Lets a person tell the cache's files apart. */
export function fileLabel(name: string): string {
  return name.replace(/\W+/g, "_").slice(-40).replace(/^_/, "");
}
