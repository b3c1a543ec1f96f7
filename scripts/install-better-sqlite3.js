// Installs better-sqlite3 for `npm run test:databases`. It is no dev dependency because, where its prebuilt addon cannot
// be downloaded, every `npm ci` would compile SQLite for minutes. Without optimisation that takes a fraction of the time.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const dependencies = { "better-sqlite3": "12.11.1", "@types/better-sqlite3": "9.6.0" };
const cwd = fileURLToPath(new URL("../node_modules/.cache/with-better-sqlite3", import.meta.url));

if (!existsSync(join(cwd, "node_modules/better-sqlite3/build/Release/better_sqlite3.node"))) {
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ dependencies, allowScripts: { "better-sqlite3": true } }));
  const env = { ...process.env, CFLAGS: "-O0", CXXFLAGS: "-O0", JOBS: "max" };
  execFileSync("npm", ["install", "--no-audit", "--no-fund"], { cwd, env, stdio: "inherit" });
}
