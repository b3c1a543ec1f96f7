import { existsSync, realpathSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { located } from "../../config/description.js";
import { isLocalPath } from "../../config/sdk-name.js";
import type { Settings } from "../../config/settings.js";
import type { CommonFlags } from "../session.js";

/** Every chunk of the bundle is directly in dist/. */
const CLI = fileURLToPath(new URL("cli.js", import.meta.url));

/** The command that serves what these flags chose. Clients start it from `/` with a bare PATH, so all paths are absolute. */
export function launch(flags: CommonFlags, { file }: Settings): { command: string; args: string[] } {
  const packages = (flags.sdk ?? []).map((module) => (isLocalPath(module) ? resolve(module) : module));
  const isShipped = file === join(dirname(CLI), "..", "config", "sdks.yaml");
  // Otherwise a package of this project would not be found, and one of the same name would be installed from npm.
  const needsFolder =
    existsSync("node_modules") && packages.some((module) => !isLocalPath(module) && !module.startsWith("node:"));
  const each = (flag: string, values: (string | false | undefined)[] = []): string[] =>
    values.flatMap((value) => (value ? [flag, value] : []));
  const args = [
    realpathSync(CLI),
    "serve",
    ...packages,
    ...each(
      "--openapi",
      flags.openapi?.map((address) => located({ openapi: address }, ".").openapi),
    ),
    ...each("--graphql", flags.graphql),
    ...each("--config", [!isShipped && file]),
    ...each("--cwd", [needsFolder && process.cwd()]),
    ...each(
      "--env-file",
      flags.envFile?.map((path) => resolve(path)),
    ),
    ...each("--mode", [flags.mode]),
    ...each("--allow", flags.allow),
    ...each("--deny", flags.deny),
    ...(flags.allowMutating ?? []).map((pattern) => `--allow-mutating=${pattern}`),
    ...(flags.dryRun ? [`--dry-run=${flags.dryRun}`] : []),
    ...(flags.install ? [] : ["--no-install"]),
  ];
  return { command: lastingNode(), args };
}

/** Homebrew and Snap keep each version in a folder that an upgrade deletes, and a link to the current one. */
function lastingNode(): string {
  const node = process.execPath;
  const VERSIONED = /\/Cellar\/([^/]+)\/[^/]+\/|^\/snap\/([^/]+)\/x?\d+\//;
  const [, formula, snap] = VERSIONED.exec(node) ?? [];
  if (!formula && !snap) return node;
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "node"));
  const links = [...onPath, node.replace(VERSIONED, formula ? `/opt/${formula}/` : `/snap/${snap}/current/`)];
  const lasts = (link: string): boolean => isAbsolute(link) && !VERSIONED.test(link) && existsSync(link);
  return links.find((link) => lasts(link) && realpathSync(link) === realpathSync(node)) ?? node;
}
