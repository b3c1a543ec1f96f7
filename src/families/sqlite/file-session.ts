import { fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Mode, Session } from "../sql/dialect.js";
import type { DatabaseFile, Reply, Request } from "./messages.js";
import { bindings } from "./statements.js";

/** A session in a process of its own. Closing it ends any query, and SQLite then undoes what was not committed. */
export async function fileSession(file: DatabaseFile): Promise<Session> {
  const entry = fileURLToPath(new URL("./sqlite.js", import.meta.url));
  const { TZ, TMPDIR, SystemRoot } = process.env;
  const child = fork(entry, {
    execArgv: [],
    env: { TZ, TMPDIR, SystemRoot },
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  const waiting: ((reply: Reply) => void)[] = [];
  const ended = {
    error: {
      message:
        "The process that holds the SQLite file has ended. libsql ends it on reading text that is not UTF-8: cast such a column to a blob.",
      code: "EPIPE",
    },
  };
  child.on("message", (reply: Reply) => waiting.shift()?.(reply));
  const gone = new Promise<void>((resolve) => child.on("exit", () => resolve()).on("error", () => resolve()));
  void gone.then(() => waiting.splice(0).forEach((settle) => settle(ended)));

  async function send(request: Request): Promise<Reply> {
    const reply = await new Promise<Reply>((resolve) => {
      if (!child.connected) return resolve(ended);
      waiting.push(resolve);
      child.send(request);
    });
    if (reply.error) throw Object.assign(new Error(), reply.error);
    return reply;
  }

  await send({ open: file });
  let mode: Mode = "read";
  return {
    begin(next) {
      mode = next;
      return child.connected ? Promise.resolve() : Promise.reject(new Error(ended.error.message));
    },
    async run(statement, params, rows) {
      const reply = await send({ mode, statement, bound: bindings(statement.text, params), window: rows.window });
      Object.assign(rows, reply.rows);
    },
    commit: async () => void (await send({ end: "commit" })),
    rollback: async () => void (await send({ end: "rollback" })),
    reset: async () => void (await send({ end: "rollback" })),
    close: () => (child.kill("SIGKILL"), gone),
  };
}
