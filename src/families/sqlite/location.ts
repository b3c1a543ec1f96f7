// Where a SQLite database is. Its drivers make an empty one for any name, so a mistake would look like missing tables.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { AuthContext } from "../../auth/plugin.js";
import { variableName } from "../../auth/slots.js";

/** A path, `file:PATH` or `sqlite://PATH`, as an absolute path. `undefined` for a database in memory. */
export function pathIn(url: string): string | undefined {
  const [, scheme, rest = url] = /^(file|sqlite3?):(?:\/\/(?:localhost(?=\/))?)?([^?]*)/i.exec(url) ?? [];
  if (rest === ":memory:" || rest === "" || (scheme && /[?&]mode=memory/.test(url))) return undefined;
  return resolve(scheme ? decodeURIComponent(rest) : rest);
}

/** A server that may not write does not make a file either. */
export function requireFile(path: string | undefined, { readOnly, sdk }: AuthContext): void {
  if (readOnly && path !== undefined && !existsSync(path))
    throw new Error(
      `There is no database at ${path}. Check ${variableName(sdk, "URL")}, or permit writes to make one.`,
    );
}
