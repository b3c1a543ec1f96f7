import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import type { PackageLocation } from "../../../../catalog/reflected.js";
import { codeEntry, resolveFile } from "../loading/resolve.js";
import { textOf } from "./definitions.js";

/** How far a package can reach: nowhere, this machine, or the network. */
export type Reach = "none" | "machine" | "network";

const COMPUTING =
  /^(?:assert|buffer|crypto|events|os|path|punycode|querystring|stream|string_decoder|url|util|zlib|timers|perf_hooks|async_hooks|constants)$/;
const NETWORK = /^(?:https?|http2|net|tls|dgram|dns)$/;
const IMPORT = /(?:\bfrom\s*|\bimport\s*\(?\s*|\brequire\(\s*)["']([^"'\s]+)["']/g;
const NETWORK_GLOBAL = /\bfetch\s*\(|[.=|?:]\s*fetch\b|\b(?:XMLHttpRequest|WebSocket)\b/;
const MACHINE_GLOBAL =
  /\bprocess\.(?:exit|kill|chdir|dlopen|getBuiltinModule)\b|\.node["']|\b(?:localStorage|createRequire)\b/;
const MAX_FILES = 3000;

/** Follows the package's imports, without running them, until one of them reaches the network. */
export function reachOf(location: PackageLocation): Reach {
  if (location.kind === "builtin") return builtinReach(location.specifier);
  const entry = codeEntry(location);
  if (entry === undefined) return "network";
  let reach: Reach = "none";
  const files = new Set([entry]);
  for (const file of files) {
    const source = textOf(file);
    const code = source.replace(/^\s*\/\*[^]*?\*\/|^\s*\/\/.*/gm, "");
    if (NETWORK_GLOBAL.test(code) || files.size > MAX_FILES) return "network";
    if (MACHINE_GLOBAL.test(code) || source === "") reach = "machine";
    for (const [, specifier = ""] of code.matchAll(IMPORT)) {
      if (specifier.endsWith(".json")) continue;
      const next = isBuiltin(specifier) ? undefined : resolveFile(specifier, dirname(file), "code");
      // An import that cannot be found could be anything.
      const step = next ? "none" : isBuiltin(specifier) ? builtinReach(specifier) : "machine";
      if (step === "network") return step;
      if (step === "machine") reach = step;
      if (next) files.add(next);
    }
  }
  return reach;
}

function builtinReach(specifier: string): Reach {
  const [name = ""] = specifier.replace(/^node:/, "").split("/");
  return COMPUTING.test(name) ? "none" : NETWORK.test(name) ? "network" : "machine";
}
