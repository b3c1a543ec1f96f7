import { existsSync, realpathSync, statSync } from "node:fs";
import { isBuiltin } from "node:module";
import { homedir } from "node:os";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { PackageLocation } from "../../../catalog/reflected.js";
import type { SdkSettings } from "../../../config/settings.js";
import type { OpenOptions } from "../../source.js";
import { type Installed, findPackage, packageAt, shipsTypes, typesPackageName } from "./manifest.js";
import { type PackageRequest, installFolder, npmSpec, parseRequest } from "./package-request.js";

const OWN_FOLDER = dirname(fileURLToPath(import.meta.url));
const ASK_FOR_TYPES_EVERY_MS = 24 * 3600_000;
const SOURCE_EXTENSIONS = [".ts", ".mts", ".cts", ".js", ".mjs", ".cjs"];

/** Finds an SDK's module, installing it if need be. The error says what to install or correct. */
export async function locate(
  { module, resolveFrom }: Pick<SdkSettings, "module" | "resolveFrom">,
  options: OpenOptions,
): Promise<PackageLocation> {
  const folders = [...resolveFrom.map((folder) => resolve(folder)), OWN_FOLDER];
  if (isBuiltin(module)) return builtin(module, folders);
  if (module.startsWith("node:")) throw new Error(`Node ${process.version} has no built-in module "${module}".`);
  if (/^(\.\.?|~)([\\/]|$)|^file:/.test(module) || isAbsolute(module)) {
    const found = local(module, resolveFrom);
    if (found) return found;
    throw new Error(`There is no file or folder at ${localPaths(module, resolveFrom).join(" or ")}.`);
  }

  const request = parseRequest(module);
  const copies = request ? folders.flatMap((from) => copyFrom(request.name, from)) : [];
  for (const copy of copies) {
    if (!request || !(await satisfies(copy.installed, request))) continue;
    const location = packageLocation(request, copy, folders);
    if (location.typesRoot !== undefined || shipsTypes(copy.installed)) return location;
    return { ...location, typesRoot: await cachedTypes(request.name, copy.installed, options) };
  }
  // `client.ts` and `lib/client` are paths without their `./`, and must not fetch a stranger's package of that name.
  const unmarked = /^[^@].*\/|\.[cm]?[jt]s$/.test(module) && local(module, resolveFrom);
  if (unmarked) return unmarked;
  if (!request) {
    throw new Error(`"${module}" is not a package name, a name@version, a node: module or a path that starts with ./`);
  }
  return fromCache(request, copies, folders, options);
}

interface Copy {
  from: string;
  installed: Installed;
}

function copyFrom(name: string, from: string): Copy[] {
  const installed = findPackage(name, from);
  return installed ? [{ from, installed }] : [];
}

async function satisfies({ version }: Installed, request: PackageRequest): Promise<boolean> {
  if (request.version === undefined || request.version === version) return true;
  const { default: inRange } = await import("semver/functions/satisfies.js");
  return version !== undefined && inRange(version, request.version);
}

async function fromCache(
  request: PackageRequest,
  otherVersions: Copy[],
  folders: string[],
  options: OpenOptions,
): Promise<PackageLocation> {
  let from = installFolder(resolve(options.cacheDir), request);
  let installed = packageAt(join(from, "node_modules", request.name));
  if (!installed && options.install) {
    const { installPackage } = await import("./install.js");
    from = await installPackage(request, options);
    installed = packageAt(join(from, "node_modules", request.name));
  }
  if (installed) return packageLocation(request, { from, installed }, folders);

  const spec = npmSpec(request);
  const other = otherVersions[0]?.installed.version;
  throw new Error(
    `The package ${spec} is not installed${other ? ` (version ${other} is)` : ""}. ` +
      `Run \`npm install ${/^[\w@/.-]+$/.test(spec) ? spec : `"${spec}"`}\` in ${folders[0]}, or start without --no-install.`,
  );
}

/** The `@types` of an untyped package in the user's project. They go into the cache: the project is never changed. */
async function cachedTypes(name: string, installed: Installed, options: OpenOptions): Promise<string | undefined> {
  const { manifest, root, version } = installed;
  // An unpublished package may share its name with a stranger's, whose types would be wrong for it.
  if (manifest.private || !manifest.repository || !root.includes("node_modules")) return undefined;
  const request = { name: typesPackageName(name), subpath: "", version: `for-${version}` };
  let folder = installFolder(resolve(options.cacheDir), request);
  const typesIn = (): string | undefined => packageAt(join(folder, "node_modules", request.name))?.root;
  const askedAt = statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (options.install && typesIn() === undefined && Date.now() - askedAt > ASK_FOR_TYPES_EVERY_MS) {
    const { installTypesAlone } = await import("./install.js");
    folder = await installTypesAlone(name, installed, request, options);
  }
  return typesIn();
}

function packageLocation(
  { name, subpath }: PackageRequest,
  { from, installed }: Copy,
  folders: string[],
): PackageLocation {
  const { root, version } = installed;
  const typesRoot = shipsTypes(installed) ? undefined : findTypes(name, [from, root, ...folders]);
  return { kind: "package", specifier: name + subpath, from, name, version, root, typesRoot };
}

function findTypes(name: string, folders: string[]): string | undefined {
  for (const folder of folders) {
    const found = findPackage(typesPackageName(name), folder);
    if (found) return found.root;
  }
  return undefined;
}

function builtin(module: string, folders: string[]): PackageLocation {
  const specifier = module.startsWith("node:") ? module : `node:${module}`;
  const typesRoot = findTypes("node", folders);
  return { kind: "builtin", specifier, from: OWN_FOLDER, name: specifier, version: process.versions.node, typesRoot };
}

function localPaths(module: string, resolveFrom: string[]): string[] {
  const path = module.startsWith("file://")
    ? fileURLToPath(module)
    : module.replace(/^file:/, "").replace(/^~(?=[\\/]|$)/, homedir);
  return [...new Set((resolveFrom.length > 0 ? resolveFrom : ["."]).map((folder) => resolve(folder, path)))];
}

function local(module: string, resolveFrom: string[]): PackageLocation | undefined {
  const found = localPaths(module, resolveFrom)
    .flatMap((path) => [path, ...SOURCE_EXTENSIONS.map((extension) => path + extension)])
    .find((path) => existsSync(path));
  if (found === undefined) return undefined;
  const specifier = realpathSync.native(found);
  if (!statSync(specifier).isDirectory())
    return { kind: "local", specifier, from: dirname(specifier), name: specifier };
  const installed = packageAt(specifier);
  const name = typeof installed?.manifest.name === "string" ? installed.manifest.name : specifier;
  return { kind: "local", specifier, from: specifier, name, version: installed?.version, root: specifier };
}
