// Steps, whole schemas and skipped members are not on the public surface, so they are read with the product's own code.
import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { ROOT } from "../../test/support/cli.js";

const ENTRY = `
  export { cacheKey } from "./src/sources/reflection/cache-key.ts";
  export { readCatalog, writeCatalog } from "./src/catalog/catalog-file.ts";
  export { shippedCatalog } from "./src/sources/reflection/shipped-catalogs.ts";
  export { locate } from "./src/sources/reflection/package/locate.ts";`;

let reader;

/** The catalog that the built server has cached or shipped for `module`, when started in `folder`. */
export async function cachedCatalog(module, folder) {
  const { cacheKey, locate, readCatalog, shippedCatalog } = await (reader ??= bundledReader());
  const cacheDir = process.env.SDK2MCP_CACHE_DIR;
  const location = await locate({ module, resolveFrom: [folder] }, { cacheDir, install: false, log: console });
  const key = await cacheKey(location, undefined, cacheDir);
  const cached = join(cacheDir, "catalogs", `${key}.catalog`);
  return readCatalog(existsSync(cached) ? cached : (shippedCatalog(key) ?? cached), key, location);
}

/** Copies a catalog into another cache folder, with each operation as `change` makes it. */
export async function copyCatalog(catalog, cacheDir, change) {
  const { writeCatalog } = await (reader ??= bundledReader());
  const sharedTypes = [];
  try {
    for (;;) sharedTypes.push(catalog.sharedType(sharedTypes.length));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  const operations = catalog.entries().map((_, position) => change(catalog.operation(position)));
  const file = join(cacheDir, "catalogs", `${catalog.key}.catalog`);
  writeCatalog(file, { ...catalog.facts, operations, sharedTypes, skipped: [] });
}

async function bundledReader() {
  const reflector = createHash("sha256").update(readFileSync(join(ROOT, "dist/reflect.js")));
  const folder = mkdtempSync(join(tmpdir(), "sdk2mcp-corpus-"));
  const outfile = join(folder, "reader.mjs");
  try {
    await build({
      stdin: { contents: ENTRY, resolveDir: ROOT },
      bundle: true,
      platform: "node",
      format: "esm",
      external: ["./install.js"],
      define: {
        "import.meta.url": JSON.stringify(pathToFileURL(join(ROOT, "dist/index.js"))),
        REFLECTOR_VERSION: JSON.stringify(reflector.digest("hex").slice(0, 16)),
      },
      outfile,
    });
    return await import(pathToFileURL(outfile).href);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
