import { existsSync } from "node:fs";
import { join } from "node:path";
import { readCatalog } from "../../catalog/catalog-file.js";
import { type Catalog, CatalogDamaged } from "../../catalog/catalog.js";
import type { SdkSettings } from "../../config/settings.js";
import { messageOf } from "../../values/shapes.js";
import type { OpenOptions } from "../source.js";
import { cacheKey } from "./cache-key.js";
import { locate } from "./package/locate.js";
import { shippedCatalog } from "./shipped-catalogs.js";

/** An SDK's catalog: from the cache or the build if it is there and sound, and otherwise by reflection in a child process. */
export async function openCatalog(sdk: SdkSettings, options: OpenOptions): Promise<Catalog> {
  const { cacheDir, log } = options;
  const location = await locate(sdk, options);
  const key = await cacheKey(location, sdk.client, cacheDir);
  const fileIn = (cache: string): string => join(cache, "catalogs", `${key}.catalog`);

  const file = existsSync(fileIn(cacheDir)) ? fileIn(cacheDir) : !sdk.client && shippedCatalog(key);
  if (file && !options.rebuild) {
    try {
      return withRunnable(readCatalog(file, key, location));
    } catch (error) {
      log.warn(`${messageOf(error)} Building it again.`);
    }
  }

  const { fillCache, writableCache } = await import("./fill-cache.js");
  const output = fileIn(writableCache(cacheDir, "catalogs", log));
  await fillCache({ location, clients: sdk.client, output }, options);
  if (!existsSync(output)) throw new Error(`Could not read the operations of ${sdk.module}: reflection ended early.`);
  return withRunnable(readCatalog(output, key, location));
}

function withRunnable(catalog: Catalog): Catalog {
  const { runnable } = catalog.facts;
  if (runnable === undefined || existsSync(runnable)) return catalog;
  catalog.close();
  throw new CatalogDamaged(`The compiled copy of ${catalog.location.specifier} is missing from the cache.`);
}
