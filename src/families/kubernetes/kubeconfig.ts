// Reads kubeconfig files as kubectl does. The library drops fields, and fails on an empty file or an unused entry.
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { parse } from "yaml";
import { isRecord, messageOf } from "../../values/shapes.js";

export type Fields = Record<string, unknown>;

export interface Kubeconfig {
  currentContext: string;
  clusters: Map<string, Fields>;
  users: Map<string, Fields>;
  contexts: Map<string, Fields>;
}

const PATHS = ["certificate-authority", "client-certificate", "client-key", "tokenFile", "token-file"];

/** The first file to define a name gives the whole entry, and the first to name a current context gives that. */
export function readKubeconfig(files: string[]): Kubeconfig {
  const merged: Kubeconfig = { currentContext: "", clusters: new Map(), users: new Map(), contexts: new Map() };
  for (const file of files) {
    const document = readDocument(file);
    merged.currentContext ||= text(document["current-context"]) ?? "";
    for (const kind of ["cluster", "user", "context"] as const) {
      const entries = merged[`${kind}s`];
      for (const entry of records(document[`${kind}s`])) {
        const [name, fields] = [text(entry.name), entry[kind]];
        if (name && !entries.has(name)) entries.set(name, anchored(isRecord(fields) ? fields : {}, dirname(file)));
      }
    }
  }
  return merged;
}

/** A field that is set. YAML reads a name of digits as a number. */
export function text(value: unknown): string | undefined {
  return (typeof value === "string" && value) || typeof value === "number" ? String(value) : undefined;
}

export function records(list: unknown): Fields[] {
  return Array.isArray(list) ? list.filter(isRecord) : [];
}

export function texts(list: unknown): string[] {
  return Array.isArray(list) ? list.map(String) : [];
}

function readDocument(file: string): Fields {
  try {
    const document: unknown = parse(readFileSync(file, "utf8"), { merge: true, uniqueKeys: false, logLevel: "error" });
    if (document === null || isRecord(document)) return document ?? {};
    throw new Error("it does not hold a mapping");
  } catch (error) {
    // After its first line, a YAML error quotes the file, which holds credentials.
    throw new Error(`The kubeconfig ${file} cannot be read: ${messageOf(error).split("\n")[0]}`, { cause: error });
  }
}

/** A path is relative to the file that holds it. A command is too, unless it is a bare name, which is for the PATH. */
function anchored(fields: Fields, folder: string): Fields {
  const result = { ...fields };
  for (const key of PATHS) {
    const path = text(fields[key]);
    result[key] = path && !fields[`${key}-data`] ? resolve(folder, path) : undefined;
  }
  const { exec } = fields;
  if (isRecord(exec) && typeof exec.command === "string" && /[/\\]/.test(exec.command))
    result.exec = { ...exec, command: resolve(folder, exec.command) };
  return result;
}
