import { isCallable, property } from "../../../values/members.js";
import { viaCallback } from "../../../values/via-callback.js";

/** Runs SQL on a client whose types are not at hand. Its method may answer by a promise, or as an emitter. */
export async function runStatement(client: unknown, statement: string): Promise<void> {
  const method = ["query", "raw"].map((name) => property(client, name)).find(isCallable);
  if (!method) throw new Error("its client has no method that runs a statement");
  const running = method.call(client, statement);
  const once = property(running, "once");
  if (!isCallable(once)) return void (await running);
  await viaCallback((done) => {
    once.call(running, "error", done);
    once.call(running, "end", () => done(null));
  });
}
