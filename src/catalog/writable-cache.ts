import { accessSync, constants, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Log } from "../log/log.js";
import { messageOf } from "../values/shapes.js";

const standIns = new Map<string, string>();

/** The cache folder if its `part` can be written, or else a temporary one that lasts as long as this process. */
export function writableCache(cacheDir: string, part: "catalogs" | "packages", log: Log): string {
  try {
    mkdirSync(join(cacheDir, part), { recursive: true });
    accessSync(join(cacheDir, part), constants.W_OK);
    return resolve(cacheDir);
  } catch (error) {
    let standIn = standIns.get(cacheDir);
    if (standIn === undefined) {
      // A fresh private name: code is loaded from here, so it must not be a folder that another user could prepare.
      const folder = (standIn = mkdtempSync(join(tmpdir(), "sdk2mcp-")));
      standIns.set(cacheDir, folder);
      process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
      log.warn(
        `The cache folder ${cacheDir} cannot be written (${messageOf(error)}), so a temporary one is used and ` +
          `every start will be slow. Set SDK2MCP_CACHE_DIR to a folder that can.`,
      );
    }
    mkdirSync(join(standIn, part), { recursive: true });
    return standIn;
  }
}
