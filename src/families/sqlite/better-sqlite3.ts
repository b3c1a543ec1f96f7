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

export const driver: Driver = {
  dialect,

  plugin: {
    ...generic,
    name: "better-sqlite3",
    createClient(context) {
      const { url, filename, ...options } = context.options;
      const given = filename ?? url ?? findVariable(context, "filename", "url")?.value;
      if (typeof given !== "string") throw new Error(`Set ${variableName(context.sdk, "URL")} to the database's file.`);
      const path = pathIn(given);
      requireFile(path, context);
      return generic.createClient({ ...context, options: { ...options, filename: path ?? ":memory:" } });
    },
  },

  async open({ shared, root }) {
    const client = await shared();
    if (!isHandle(client)) throw new Error("The client of better-sqlite3 has no prepare method.");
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
