// Reads the default SDKs as the package is built, so that a first run need not. The names hold the versions of each
// SDK and of the reflector, so an install that has other versions passes these files by.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const SHIPPED = "dist/catalogs";
const cache = mkdtempSync(join(tmpdir(), "sdk2mcp-build-"));
// The builder's own settings, such as EXTRA_SDKS, have no part in the package.
const kept = Object.entries(process.env).filter(([name]) =>
  /^(PATH|SYSTEMROOT|TMPDIR|TEMP|TMP|NODE_OPTIONS)$/i.test(name),
);
const env = { ...Object.fromEntries(kept), SDK2MCP_CACHE_DIR: cache };
const namesIn = (folder) => (existsSync(folder) ? readdirSync(folder) : []);
const labelOf = (name) => name.split("-").slice(0, -2).join("-");

try {
  // Nothing goes to stdout, which `npm pack` keeps for the tarball's name.
  const stdio = ["ignore", "ignore", "inherit"];
  execFileSync(process.execPath, ["dist/cli.js", "prepare", "--no-install", "--config", "config/sdks.yaml"], {
    env,
    stdio,
  });
  // Those that were up to date have been used, and are not in the cache.
  for (const fresh of namesIn(join(cache, "catalogs"))) {
    const outdated = namesIn(SHIPPED).filter((name) => labelOf(name) === labelOf(fresh));
    for (const name of outdated) rmSync(join(SHIPPED, name));
    cpSync(join(cache, "catalogs", fresh), join(SHIPPED, fresh));
  }
} finally {
  rmSync(cache, { recursive: true, force: true });
}
