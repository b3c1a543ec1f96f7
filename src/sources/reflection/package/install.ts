import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { draftPath } from "../../../catalog/atomic-write.js";
import { writableCache } from "../../../catalog/writable-cache.js";
import { messageOf } from "../../../values/shapes.js";
import type { OpenOptions } from "../../source.js";
import { runChild } from "../child-process.js";
import { type Installed, packageAt, shipsTypes, typesPackageName } from "./manifest.js";
import { type PackageRequest, installFolder, npmSpec } from "./package-request.js";

const TIMEOUT_MINUTES = 10;
const NPM_FLAGS = [
  "--ignore-scripts",
  "--global=false",
  "--no-audit",
  "--no-fund",
  "--no-update-notifier",
  "--loglevel=error",
];
const NO_SUCH_PACKAGE = /\b(E404|ETARGET|ENOVERSIONS)\b/;

/**
 * Installs a package into the cache and answers the folder from which it resolves. The work is done in a draft folder
 * and renamed into place, so nobody sees half an install and two servers need no lock.
 */
export async function installPackage(request: PackageRequest, options: OpenOptions): Promise<string> {
  const { log, signal } = options;
  const folder = installFolder(writableCache(options.cacheDir, "packages", log), request);
  const packageIn = (project: string): Installed | undefined => packageAt(join(project, "node_modules", request.name));
  if (packageIn(folder)) return folder;

  const spec = npmSpec(request);
  const draft = draftPath(folder);
  const discardDraft = (): void => rmSync(draft, { recursive: true, force: true, maxRetries: 3 });
  process.on("exit", discardDraft);
  try {
    log.info(`Installing ${spec} into ${folder}, with install scripts off…`);
    mkdirSync(draft);
    writeFileSync(join(draft, "package.json"), '{"private": true}\n');
    await npmInstall(spec, draft, signal);
    const installed = packageIn(draft);
    if (!installed) throw new Error("npm finished without installing it");
    if (!shipsTypes(installed)) await installTypes(request.name, installed, draft, options);
    publish(draft, folder, () => packageIn(folder) !== undefined);
    log.info(`Installed ${request.name} ${installed.version ?? ""}`);
    return folder;
  } catch (error) {
    throw new Error(`The package ${spec} is not installed, and installing it failed: ${reasonOf(error)}`, {
      cause: error,
    });
  } finally {
    process.off("exit", discardDraft);
    discardDraft();
  }
}

/** Installs only a package's types. The folder is left even when there are none, to record that they were asked for. */
export async function installTypesAlone(
  name: string,
  installed: Installed,
  request: PackageRequest,
  options: OpenOptions,
): Promise<string> {
  const folder = installFolder(writableCache(options.cacheDir, "packages", options.log), request);
  const draft = draftPath(folder);
  const discardDraft = (): void => rmSync(draft, { recursive: true, force: true, maxRetries: 3 });
  process.on("exit", discardDraft);
  try {
    mkdirSync(draft);
    writeFileSync(join(draft, "package.json"), '{"private": true}\n');
    // The package works without them, so an unreachable registry must not hold up the start.
    writeFileSync(join(draft, ".npmrc"), "fetch-retries=0\nfetch-timeout=10000\n");
    await installTypes(name, installed, draft, options).catch((error: unknown) => {
      options.signal?.throwIfAborted();
      options.log.warn(`Could not install ${request.name}: ${reasonOf(error)}`);
    });
    publish(draft, folder, () => packageAt(join(folder, "node_modules", request.name)) !== undefined);
    return folder;
  } finally {
    process.off("exit", discardDraft);
    discardDraft();
  }
}

/** `@types` versions follow the package's major version where they can. */
async function installTypes(
  name: string,
  { version }: Installed,
  project: string,
  options: OpenOptions,
): Promise<void> {
  const types = typesPackageName(name);
  const major = version?.split(".")[0];
  options.log.info(`${name} ships no types. Looking for ${types}…`);
  for (const spec of major ? [`${types}@${major}`, types] : [types]) {
    try {
      return await npmInstall(spec, project, options.signal);
    } catch (error) {
      if (!NO_SUCH_PACKAGE.test(messageOf(error))) throw error;
      if (messageOf(error).includes("E404")) return;
    }
  }
}

function publish(draft: string, folder: string, isSound: () => boolean): void {
  try {
    renameSync(draft, folder);
  } catch {
    // Either another server finished first, or what is there is damaged.
    if (isSound()) return;
    rmSync(folder, { recursive: true, force: true });
    renameSync(draft, folder);
  }
}

function npmInstall(spec: string, project: string, signal: AbortSignal | undefined): Promise<void> {
  const args = ["install", ...NPM_FLAGS, "--prefix", project, spec];
  const besideNode = dirname(process.execPath);
  const options = { env: process.env, cwd: project, signal, timeoutMinutes: TIMEOUT_MINUTES };
  // npm.cmd would need a shell, which would read the ^ and > of a range.
  if (process.platform === "win32") {
    return runChild(process.execPath, [join(besideNode, "node_modules/npm/bin/npm-cli.js"), ...args], options);
  }
  // Desktop applications start servers with a bare PATH.
  const PATH = [process.env.PATH, besideNode].filter(Boolean).join(delimiter);
  return runChild("npm", args, { ...options, env: { ...process.env, PATH } });
}

function reasonOf(error: unknown): string {
  const message = messageOf(error);
  if (message === "spawn npm ENOENT") return "npm is not on the PATH. Install the package yourself.";
  if (NO_SUCH_PACKAGE.test(message)) {
    const missing = message.includes("E404") ? "package" : "version";
    return `the registry has no such ${missing}. Check the spelling; a local path starts with ./`;
  }
  return message
    .split("\n")
    .map((line) => line.replace(/^npm (error|ERR!) ?/, "").trim())
    .filter((line) => line && !line.startsWith("A complete log"))
    .slice(0, 5)
    .join("; ")
    .replace(/\/\/[^/@\s]+@/g, "//");
}
