import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

const read = (file) => JSON.parse(readFileSync(file, "utf8"));

/** Installs a folder's locked dependencies with install scripts off, unless they are already there. */
export function installLocked(folder) {
  const manifest = read(join(folder, "package.json"));
  const current = Object.entries(manifest.dependencies).every(([name, version]) => {
    const file = join(folder, "node_modules", name, "package.json");
    return existsSync(file) && read(file).version === version.split("@").at(-1);
  });
  if (!current) npm(["ci", "--ignore-scripts", "--no-audit", "--no-fund"], folder);
}

export function npm(args, folder) {
  const { status } = spawnSync("npm", args, {
    cwd: folder,
    stdio: ["ignore", 2, 2],
    shell: process.platform === "win32",
  });
  if (status !== 0) throw new Error(`npm ${args.join(" ")} failed in ${folder}.`);
}
