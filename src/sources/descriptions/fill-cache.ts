import { existsSync } from "node:fs";
import { join } from "node:path";
import { removeOutdated, writeCatalog } from "../../catalog/catalog-file.js";
import { fingerprint } from "../../catalog/checksum.js";
import { remember } from "../../catalog/remembered.js";
import { writableCache } from "../../catalog/writable-cache.js";
import { shownAddress } from "../../config/description.js";
import { messageOf } from "../../values/shapes.js";
import { Library } from "./documents.js";
import { API } from "./kind.js";
import type { Built, Job } from "./readings.js";

type Filled = Built & { file: string };

export async function fillCache(job: Job): Promise<Filled> {
  const library = new Library(job);
  try {
    return await build(job, library);
  } finally {
    library.close();
  }
}

/** A new catalog, if a document has changed. Where a URL fails, the old one stands, and the log says so at `level`. */
export async function refreshed(job: Job, known: Built, level: "debug" | "warn"): Promise<Filled | undefined> {
  const { sdk, memo, options } = job;
  const library = new Library(job);
  try {
    const readings = await library.unchanged(known.readings);
    if (!readings) return await build(job, library);
    if (!library.isRemote) remember(options.cacheDir, memo, { ...known, readings });
  } catch (error) {
    if (!library.isRemote) throw error;
    const said = options.signal?.aborted ? "debug" : library.wasReached ? "warn" : level;
    options.log[said](`${sdk.name}: served from the cache. ${messageOf(error)}`);
  } finally {
    library.close();
  }
  return undefined;
}

async function build({ kind, sdk, memo, options }: Job, library: Library): Promise<Filled> {
  const { cacheDir, log } = options;
  log.info(`Reading ${shownAddress(sdk.schema ?? sdk.module)}. The result is cached.`);
  const { notices = [], ...described } = await (await kind.reader())(library, sdk, options);
  notices.push(...library.notices);
  const { readings } = library;
  const content = JSON.stringify(readings.map(({ address, digest }) => [address, digest]));
  const key = [kind.key, fingerprint(memo), fingerprint(content)].join("-");
  const cache = writableCache(cacheDir, "catalogs", log);
  const file = join(cache, "catalogs", `${key}.catalog`);
  const isNew = !existsSync(file);
  const clients = [{ name: API, exportPath: [], kind: "factory" as const, signatures: [] }];
  writeCatalog(file, { ...described, notices, clients, typesFrom: "types", remote: true, heldBy: "wire" });
  remember(cache, memo, { key, readings });
  if (isNew) removeOutdated(file);
  return { key, readings, file };
}
