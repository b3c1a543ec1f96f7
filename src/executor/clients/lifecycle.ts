import type { ClientSpec } from "../../catalog/operation.js";
import { viaCallback } from "../via-callback.js";
import { isCallable, property } from "./find-export.js";

/** Runs a client's `connect` or `close` method, if it has one. */
export async function runLifecycle(client: unknown, step: ClientSpec["connect" | "close"]): Promise<void> {
  const method = step && property(client, step.method);
  if (!step || !isCallable(method)) return;
  await (step.callback ? viaCallback((callback) => method.call(client, callback)) : method.call(client));
}
