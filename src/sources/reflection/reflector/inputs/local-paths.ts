// A remote SDK that is given a path reads or writes this machine's files, which is no part of the service's API.
import type { Schema } from "../../../../catalog/schema.js";
import { words } from "../../../../text/words.js";

export const LOCAL_PATH = "it names a file on the server's own machine";

const PATH_WORD =
  /^(?:path|paths|file|files|filename|filepath|dir|directory|folder|destination|dest|output|target|to|source|src)$/;
const SAYS_LOCAL =
  /\blocal(?:ly)? (?:file|path|disk|director|folder|destination)|\b(?:on|to|from) (?:the |your )?(?:local )?(?:disk|file ?system)\b/i;
const TRANSFERS = /(?:to|from)(?:File|Disk|Path)|^(?:download|upload|save|export|import)/i;
const TRANSFER_PATH =
  /^(?:destination|dest|saveTo|saveAs|(?:dest|destination|output|out|save|target|download)_?(?:path|file|dir|directory|filename))$/i;

export interface PathContext {
  method: string;
  /** The method's source uses the file system. */
  usesFiles: boolean;
  /** The names from which its source makes the path of a file. */
  filePaths: string[];
}

/** Whether a string argument is a local path. `filePath` alone is not enough: in a Git host's API it is remote. */
export function isLocalPath(name: string, schema: Schema, { method, usesFiles, filePaths }: PathContext): boolean {
  const options = schema.anyOf ?? [schema];
  if (
    !options.some(
      (option) => (option.type === "string" && !option.enum) || !(option.type ?? option.native ?? option.ref),
    )
  )
    return false;
  if (filePaths.includes(name)) return true;
  const parts = words(name);
  const pathLike = PATH_WORD.test(parts.at(-1) ?? "") || /^(?:pathString|fileName)$/.test(name);
  if (!pathLike) return false;
  if (parts.includes("local") || SAYS_LOCAL.test(schema.description ?? "")) return true;
  if (usesFiles && !/^(?:fileName|filename|to|target|source)$/.test(name)) return true;
  if (
    /(?:To|From)(?:Local)?(?:File|Disk|Path)$|^(?:upload|download|save)(?:Local)?File$/.test(method) &&
    /^(?:file_?path|file|path)$/i.test(name)
  ) {
    return /To|From|Local/.test(method) || name !== "path";
  }
  return TRANSFERS.test(method) && TRANSFER_PATH.test(name) && !/^(?:export|import)/.test(method);
}

/** Where a file can be given as bytes or as a string, SDKs read the string as a path. Only the bytes are kept. */
export function withoutLocalPath(name: string, schema: Schema, description = ""): Schema {
  const binary = schema.anyOf?.find((option) => /^(?:bytes|stream|blob|arraybuffer)$/.test(option.native ?? ""));
  if (!binary || !schema.anyOf?.some((option) => option.type === "string")) return schema;
  const isFile =
    /^(?:file|files|attachment|image|photo|document|source|src|media)$/i.test(name) ||
    /\b(?:file ?path|path to)\b/i.test(description);
  return isFile ? binary : schema;
}
