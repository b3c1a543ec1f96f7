import { generic } from "../../auth/generic.js";
import { findVariable } from "../../auth/settings.js";
import { variableName } from "../../auth/slots.js";
import { property } from "../../values/members.js";
import type { Driver, Mode, Session } from "../sql/dialect.js";
import { dialect } from "./dialect.js";
import { fileSession } from "./file-session.js";
import { type Handle, begin, end, isHandle, run } from "./local.js";
import { pathIn, requireFile } from "./location.js";
import { bindings } from "./statements.js";
import { takeTurn } from "./turns.js";

/** Each client that was given no file, and so has an empty database in memory, with the variable that would name one. */
const unnamed = new WeakMap<object, string>();

export const driver: Driver = {
  dialect,

  plugin: {
    ...generic,
    name: "better-sqlite3",
    async createClient(context) {
      const { url, filename, ...options } = context.options;
      const given = filename ?? url ?? findVariable(context, "filename", "url")?.value;
      const path = typeof given === "string" ? pathIn(given) : undefined;
      requireFile(path, context);
      const client = await generic.createClient({ ...context, options: { ...options, filename: path ?? ":memory:" } });
      if (typeof given !== "string" && isHandle(client)) unnamed.set(client, variableName(context.sdk, "URL"));
      return client;
    },
  },

  async open({ shared, root }) {
    const client = await shared();
    if (!isHandle(client)) throw new Error("The client of better-sqlite3 has no prepare method.");
    // `sql.tables` would say that there are none, and `sql.write` would commit to nothing that lasts.
    if (unnamed.has(client)) throw new Error(`Set ${unnamed.get(client)} to the database's file, or to :memory:.`);
    if (property(client, "memory")) return memorySession(client);
    const path = String(property(client, "name"));
    return fileSession({
      module: root,
      read: [path, { readonly: true }],
      write: property(client, "readonly") ? undefined : [path, { fileMustExist: true }],
    });
  },
};

/** No other process can see such a database. */
function memorySession(handle: Handle): Session {
  let mode: Mode = "read";
  let endTurn: (() => void) | undefined;
  let hasBegun = false;
  const soon = <T>(work: () => T): Promise<T> => new Promise((resolve) => resolve(work()));
  const reset = (): void => {
    try {
      if (hasBegun) end(handle);
      if (hasBegun && mode === "read") handle.exec("pragma query_only = off");
    } finally {
      hasBegun = false;
      endTurn?.();
    }
  };
  return {
    async begin(next) {
      endTurn = await takeTurn(handle);
      begin(handle, (mode = next));
      hasBegun = true;
    },
    run: (statement, params, rows) => soon(() => run(handle, mode, statement, bindings(statement.text, params), rows)),
    commit: () => soon(() => void handle.exec("commit")),
    rollback: () => soon(() => void end(handle)),
    reset: () => soon(reset),
    close: () => soon(reset),
  };
}
