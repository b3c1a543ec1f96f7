import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { readCatalog } from "../../catalog/catalog-file.js";
import type { Catalog } from "../../catalog/catalog.js";
import { recall } from "../../catalog/remembered.js";
import type { SdkSettings } from "../../config/settings.js";
import { messageOf } from "../../values/shapes.js";
import type { OpenOptions } from "../source.js";
import type { DescriptionKind } from "./kind.js";
import { type Built, type Job, stampOf } from "./readings.js";

/**
 * A description's catalog: from the cache if all that it was made from is unchanged. A file is checked now. A URL is
 * checked in the background, for the next start.
 */
export async function openCatalog(kind: DescriptionKind, sdk: SdkSettings, options: OpenOptions): Promise<Catalog> {
  const { cacheDir, log } = options;
  const address = sdk.schema ?? sdk[kind.key] ?? "";
  const isRemote = /^https?:/i.test(address);
  // A service may describe itself differently to each identity, and the name chooses the credential.
  const identity = isRemote && [sdk.name, sdk.headers];
  const memo = JSON.stringify([DESCRIPTIONS_VERSION, kind.key, address, identity, kind.settingsRead?.(sdk)]);
  const job: Job = { kind, sdk, memo, options };
  const open = ({ key, file }: Pick<Built, "key"> & { file?: string }): Catalog =>
    readCatalog(file ?? fileOf(key), key, { kind: "description", specifier: sdk.module, from: "", name: sdk.module });
  const fileOf = (key: string): string => join(cacheDir, "catalogs", `${key}.catalog`);
  const building = (): Promise<typeof import("./fill-cache.js")> => import("./fill-cache.js");

  const known = options.rebuild ? undefined : (recall(cacheDir, memo) as Built | undefined);
  if (known && existsSync(fileOf(known.key))) {
    if (isRemote && !options.fresh) {
      const catalog = open(known);
      options.inBackground?.(async (signal) => {
        const next = await (await building()).refreshed({ ...job, options: { ...options, signal } }, known, "debug");
        if (next) log.info(`${sdk.name}: ${sdk.module} has changed. The next start serves the new description.`);
      });
      return catalog;
    }
    const isUntouched = ({ address: url, stamp }: Built["readings"][number]): boolean => {
      try {
        return stamp === stampOf(statSync(new URL(url), { bigint: true, throwIfNoEntry: false }));
      } catch (error) {
        log.debug(`${sdk.name}: ${messageOf(error)}`);
        return false;
      }
    };
    if (!isRemote && known.readings.every(isUntouched)) return open(known);
    return open((await (await building()).refreshed(job, known, "warn")) ?? known);
  }
  return open(await (await building()).fillCache(job));
}
