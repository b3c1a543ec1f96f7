import { renameSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { pathToFileURL } from "node:url";
import type { Plugin } from "esbuild";
import { isTypeScript } from "./resolve.js";

/** Node 20 cannot import TypeScript, so source in it is compiled to one file beside the catalog. */
export async function writeRunnable(entry: string | undefined, catalog: string): Promise<string | undefined> {
  if (entry === undefined || !isTypeScript(entry) || /\.d\.[cm]?ts$/.test(entry)) return undefined;
  const { build } = await import("esbuild");
  const url = JSON.stringify(pathToFileURL(entry).href);
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    platform: "node",
    format: "esm",
    target: "node20",
    keepNames: true,
    logLevel: "silent",
    define: { "import.meta.url": url },
    banner: { js: `import { createRequire as __require } from "node:module"; const require = __require(${url});` },
    plugins: [packagesInPlace],
  });
  const file = `${catalog}.mjs`;
  writeFileSync(`${file}.${process.pid}`, outputFiles[0]?.text ?? "");
  renameSync(`${file}.${process.pid}`, file);
  return file;
}

/** The copy lives in the cache, from where a bare name would not resolve: packages are imported by their full path. */
const packagesInPlace: Plugin = {
  name: "packages-in-place",
  setup(build) {
    build.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData === "resolving" || kind === "entry-point" || isBuiltin(path)) return undefined;
      const found = await build.resolve(path, { kind, resolveDir, pluginData: "resolving" });
      if (found.errors.length > 0 || isTypeScript(found.path)) return undefined;
      return { path: kind === "require-call" ? found.path : pathToFileURL(found.path).href, external: true };
    });
  },
};
