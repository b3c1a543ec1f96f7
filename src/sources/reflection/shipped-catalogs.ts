import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The build puts the catalogs of the default SDKs here, beside the bundle. */
const FOLDER = fileURLToPath(new URL("catalogs", import.meta.url));

/** It was built on another machine, so the part of the key that says where the package lies is not compared. */
export function shippedCatalog(key: string): string | undefined {
  const anywhere = (name: string): string => name.replace(/-[^-]+(?=-[^-]+$)/, "");
  const wanted = anywhere(`${key}.catalog`);
  const name = existsSync(FOLDER) ? readdirSync(FOLDER).find((one) => anywhere(one) === wanted) : undefined;
  return name && join(FOLDER, name);
}
