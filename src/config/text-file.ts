import { isUtf8 } from "node:buffer";
import {
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { isRecord, messageOf } from "../values/shapes.js";
import { ConfigError } from "./config-error.js";

/** Decodes UTF-8 or UTF-16, with or without a byte order mark, as Windows editors and PowerShell save them. */
export function readText(file: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    const code = isRecord(error) ? error.code : undefined;
    const cause = code === "ENOENT" ? "no such file" : code === "EISDIR" ? "it is a folder" : messageOf(error);
    throw new ConfigError(`${file}: cannot read the file: ${cause}.`);
  }
  try {
    return decodeText(bytes);
  } catch {
    throw new ConfigError(`${file}: the file is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  }
}

/** If `lenient`, what is not UTF-8 is taken for Latin-1, as an old editor saves it. Otherwise it throws. */
export function decodeText(bytes: Buffer, { lenient = false } = {}): string {
  const [first, second] = bytes;
  const bigEndian = (first === 0xfe && second === 0xff) || first === 0;
  const littleEndian = (first === 0xff && second === 0xfe) || second === 0;
  // Several times as fast as a decoder, which counts for a description of many megabytes.
  if (!bigEndian && !littleEndian && isUtf8(bytes))
    return bytes.toString("utf8", first === 0xef && bytes[2] === 0xbf && second === 0xbb ? 3 : 0);
  try {
    const decoder = new TextDecoder(bigEndian || littleEndian ? "utf-16le" : "utf-8", { fatal: true });
    return decoder.decode(bigEndian ? bytes.swap16() : bytes);
  } catch {
    if (lenient && !bytes.includes(0)) return bytes.toString("latin1");
    throw new Error("it is not UTF-8 or UTF-16 text");
  }
}

/** Replaces one of the user's files in a single step, through a symbolic link, and with its permissions kept. */
export function replaceText(path: string, text: string): void {
  const exists = existsSync(path);
  const file = exists ? realpathSync(path) : path;
  const draft = `${file}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(draft, text, { flush: true, mode: exists ? statSync(file).mode : undefined });
    renameSync(draft, file);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw new ConfigError(`${path}: cannot write the file: ${messageOf(error)}.`);
  }
}
