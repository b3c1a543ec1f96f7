import { ChildProcess } from "node:child_process";
import { Socket as Datagram } from "node:dgram";
import { mkdtempSync, rmSync } from "node:fs";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** `this[name] = …`, `this.users = new Users(this)`, or a helper that is handed `this`. */
const ATTACHES = /\bthis\[|\bthis\.\w+\s*=\s*(?:new\b|\{|\(|async\b|function\b|[\w.]+\()|\(this[,)]/;
const PLACEHOLDER = "placeholder";

/**
 * An instance made with placeholders, since what a constructor attaches is on no prototype. `undefined` when the
 * constructor attaches nothing, or refuses them.
 */
export function trialInstance(constructor: CallableFunction): unknown {
  const source = Function.prototype.toString.call(constructor);
  if (!ATTACHES.test(source)) return undefined;
  const settings = source.match(/\b(?:\w*(?:[kK]ey|[tT]oken|[sS]ecret|Id)|user(?:name)?|password)\b/g) ?? [];
  const options = Object.fromEntries(settings.map((name) => [name, PLACEHOLDER]));
  return isolated(() => {
    for (const parameters of [[], [options], [PLACEHOLDER, options], [PLACEHOLDER, PLACEHOLDER, options]]) {
      try {
        const instance: unknown = Reflect.construct(constructor, parameters);
        return instance;
      } catch {
        // It wants other arguments.
      }
    }
    return undefined;
  });
}

/** A constructor may connect, now or from a timer. This process ends with the reflection, so it stays cut off. */
function isolated(run: () => unknown): unknown {
  const inert = function (this: unknown): unknown {
    return this;
  };
  Object.assign(Socket.prototype, { connect: inert });
  Object.assign(Datagram.prototype, { send: inert, connect: inert });
  Object.assign(ChildProcess.prototype, { spawn: inert });
  if (process.listenerCount("unhandledRejection") === 0) process.on("unhandledRejection", () => {});
  const [home, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), "sdk2mcp-"))];
  process.chdir(folder);
  try {
    return run();
  } finally {
    process.chdir(home);
    rmSync(folder, { recursive: true, force: true });
  }
}
