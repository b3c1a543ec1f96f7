import { isAbsolute, resolve } from "node:path";

/** Words that say nothing of which service a package is for. */
const GENERIC = new Set([
  "api",
  "backend",
  "client",
  "core",
  "javascript",
  "js",
  "node",
  "nodejs",
  "rest",
  "sdk",
  "ts",
  "web",
]);
const PACKAGE_SUFFIXES = new Set(["js", "node", "nodejs", "sdk"]);
const SCOPE_SUFFIXES = new Set([...PACKAGE_SUFFIXES, "ai", "inc", "io"]);
const GENERIC_FILES = new Set(["index", "main", "dist", "lib", "src", "build"]);

export function isLocalPath(module: string): boolean {
  return /^\.\.?([\\/]|$)/.test(module) || isAbsolute(module) || module.startsWith("file:");
}

/** The names that a module could go by, best first. The later ones are for when an earlier one is taken. */
export function namesFor(module: string, from: string): string[] {
  const names = isLocalPath(module) ? localNames(resolve(from, module)) : packageNames(module);
  const usable = names.filter((parts) => parts.length).map((parts) => parts.join("_"));
  return usable.length ? usable : ["sdk"];
}

function localNames(path: string): string[][] {
  const parts = path.replace(/(\.d)?\.[cm]?[jt]sx?$/, "").split(/[\\/]/);
  const [own = "", parent = ""] = parts.filter((part) => !GENERIC_FILES.has(part)).reverse();
  return [split(own), split(`${parent}/${own}`)];
}

function packageNames(module: string): string[][] {
  if (module.startsWith("node:")) return [split(module.slice("node:".length)), split(module)];
  const [, scope = "", name = "", subpath = ""] = /^(?:@([^/]+)\/)?([^/@]+)(?:@[^/]*)?([^@]*)/.exec(module) ?? [];
  const owner = withoutSuffixes(split(scope.replace(/(?<=...)hq$/, "")), SCOPE_SUFFIXES);
  const own = withoutSuffixes(split(name), PACKAGE_SUFFIXES);
  const rest = split(subpath.replace(/\.[cm]?js$/, ""));
  const full = [...split(scope), ...split(name), ...rest];
  if (!scope) return [[...own, ...rest], full];
  if (own.every((word) => GENERIC.has(word))) return [[...owner, ...rest], full];
  const short = [...(own[0] === "client" ? own.slice(1) : own), ...rest];
  return [short, [...owner, ...short], full];
}

function withoutSuffixes(words: string[], suffixes: Set<string>): string[] {
  return words.slice(0, Math.max(1, words.findLastIndex((word) => !suffixes.has(word)) + 1));
}

function split(text: string): string[] {
  return text.toLowerCase().match(/[a-z0-9]+/g) ?? [];
}
