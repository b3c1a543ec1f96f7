// A process that holds a SQLite file. A query is synchronous and cannot be interrupted, but a process can be ended.
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { isCallable, property } from "../../values/members.js";
import { messageOf } from "../../values/shapes.js";
import type { Mode } from "../sql/dialect.js";
import { Rows } from "../sql/rows.js";
import { type Handle, begin, end, isHandle, run } from "./local.js";
import type { DatabaseFile, Reply, Request } from "./messages.js";

const BUSY_TIMEOUT_MS = 5000;

let file: DatabaseFile | undefined;
let handle: Handle | undefined;

/** Each call has a new handle, so that nothing of one reaches the next. */
function begun(mode: Mode): Handle {
  const parameters = file?.[mode];
  if (!file || !parameters) throw new Error("The database is opened read-only, by its options.");
  const type: unknown = createRequire(import.meta.url)(file.module);
  const opened: unknown = isCallable(type) && Reflect.construct(type, parameters);
  if (!isHandle(opened)) throw new Error(`${file.module} is not a SQLite driver.`);
  (handle = opened).exec(`pragma busy_timeout = ${BUSY_TIMEOUT_MS}`);
  begin(opened, mode);
  return opened;
}

function answer(request: Request): Reply {
  if ("open" in request) file = request.open;
  else if ("end" in request) {
    if (request.end === "commit") handle?.exec("commit");
    if (handle) end(handle);
    handle?.close();
    handle = undefined;
  } else {
    const rows = new Rows(request.window);
    run(handle ?? begun(request.mode), request.mode, request.statement, request.bound, rows);
    const { columns, kept, more, count } = rows;
    return { rows: { columns, kept, more, count } };
  }
  return {};
}

process.on("message", (request: Request) => {
  try {
    process.send?.(answer(request));
  } catch (error) {
    process.send?.({ error: { message: messageOf(error), code: property(error, "code") } } satisfies Reply);
  }
});

// An endless query must not outlive a server that was killed.
const watch = `setInterval(() => process.ppid === ${process.ppid} || process.kill(process.pid, "SIGKILL"), 1000)`;
new Worker(watch, { eval: true }).unref();
