import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import type { PackageLocation } from "../../../../catalog/reflected.js";
import { codeEntry, resolveFile } from "../loading/resolve.js";
import { textOf } from "./definitions.js";

/** How far a package can reach: nowhere, this machine, the network by a protocol of its own, or by HTTP. */
const REACHES = ["none", "machine", "sockets", "http"] as const;
export type Reach = (typeof REACHES)[number];

const COMPUTING =
  /^(?:assert|buffer|crypto|events|os|path|punycode|querystring|stream|string_decoder|url|util|zlib|timers|perf_hooks|async_hooks|constants)$/;
const SOCKETS = /^(?:net|tls|dgram|dns)$/;
const IMPORT = /(?:\bfrom\s*|\bimport\s*\(?\s*|\brequire\(\s*)["']([^"'\s]+)["']/g;
const HTTP_GLOBAL = /\bfetch\s*\(|[.=|?:]\s*fetch\b|\bXMLHttpRequest\b/;
const MACHINE_GLOBAL =
  /\bprocess\.(?:exit|kill|chdir|dlopen|getBuiltinModule)\b|\.node["']|\b(?:localStorage|createRequire)\b/;
const MAX_FILES = 3000;

/** Follows the package's imports, without running them, until one of them speaks HTTP. */
export function reachOf(location: PackageLocation): Reach {
  if (location.kind === "builtin") return builtinReach(location.specifier);
  const entry = codeEntry(location);
  if (entry === undefined) return "http";
  let reach: Reach = "none";
  const extend = (step: Reach): void => void (REACHES.indexOf(step) > REACHES.indexOf(reach) && (reach = step));
  const files = new Set([entry]);
  for (const file of files) {
    const source = textOf(file);
    const code = source.replace(/^\s*\/\*[^]*?\*\/|^\s*\/\/.*/gm, "");
    if (HTTP_GLOBAL.test(code) || files.size > MAX_FILES) return "http";
    if (/\bWebSocket\b/.test(code)) extend("sockets");
    if (MACHINE_GLOBAL.test(code) || source === "") extend("machine");
    for (const [, specifier = ""] of code.matchAll(IMPORT)) {
      if (specifier.endsWith(".json")) continue;
      const next = isBuiltin(specifier) ? undefined : resolveFile(specifier, dirname(file), "code");
      // An import that cannot be found could be anything.
      const step = next ? "none" : isBuiltin(specifier) ? builtinReach(specifier) : "machine";
      if (step === "http") return step;
      extend(step);
      if (next) files.add(next);
    }
  }
  return reach;
}

function builtinReach(specifier: string): Reach {
  const [name = ""] = specifier.replace(/^node:/, "").split("/");
  if (/^http[s2]?$/.test(name)) return "http";
  return COMPUTING.test(name) ? "none" : SOCKETS.test(name) ? "sockets" : "machine";
}
