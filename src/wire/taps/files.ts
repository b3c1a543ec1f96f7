// Sees each file that a read opens for writing, makes or removes, before it does.
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { changedFile } from "../../safety/guards/file-changes.js";
import { opensToWrite } from "../../safety/guards/file-modes.js";
import { isCallable, property } from "../../values/members.js";
import { type Watch, watchReads } from "./machine.js";

type Check = Watch["check"];

const opens =
  (flagsOf: (second: unknown) => unknown): Check =>
  ([file, second], { leaves }) => {
    const flags = flagsOf(second);
    return opensToWrite(flags) ? changedFile(pathOf(file), leaves, flags) : undefined;
  };
const changes: Check = ([file], { leaves }) => changedFile(pathOf(file), leaves);
const changesSecond: Check = ([, file], call) => changes([file], call);

/** Streams open their files through `open`. */
const CHECKS: Record<string, Check> = {
  open: opens((flags) => flags),
  readFile: opens((options) => property(options, "flag")),
  writeFile: changes,
  appendFile: changes,
  truncate: changes,
  rm: changes,
  rmdir: changes,
  unlink: changes,
  copyFile: changesSecond,
  rename: (parameters, call) => changes(parameters, call) ?? changesSecond(parameters, call),
  // Making sure of a folder that is there changes nothing.
  mkdir: (parameters, call) => (fs.existsSync(pathOf(parameters[0])) ? undefined : changes(parameters, call)),
};

export function tapFiles(): () => void {
  return watchReads(
    Object.entries(CHECKS).flatMap(([name, check]): Watch[] => [
      { owner: fs, name: `${name}Sync`, check },
      { owner: fs, name, check, fail: toCallback },
      { owner: fs.promises, name, check, fail: (error) => Promise.reject(error) },
    ]),
  );
}

function toCallback(error: Error, parameters: unknown[]): void {
  const callback = parameters.at(-1);
  if (!isCallable(callback)) throw error;
  process.nextTick(callback, error);
}

function pathOf(file: unknown): string {
  if (file instanceof URL) return fileURLToPath(file);
  return typeof file === "string" || Buffer.isBuffer(file) ? file.toString() : "\0";
}
