import type { Engine } from "../engine/engine.js";
import { jsonLine } from "../log/log.js";
import { parseAddress } from "../server/http/options.js";
import type { Server } from "../server/server.js";
import { reserveStdout, withArguments } from "../server/stdout.js";

/** The first signal drains the calls in flight. With its handlers gone, a second one ends the process at once. */
export async function serveUntilSignal(server: Server, address: string, engine: Engine): Promise<void> {
  const { log } = engine;
  // What an SDK prints joins the log.
  reserveStdout();
  withArguments(process.stderr, "write", ([chunk, ...rest]) => [asJsonLines(chunk, engine), ...rest]);
  const signalled = new Promise<string>((resolve) => {
    const stop = (signal: string): void => {
      process.off("SIGINT", stop).off("SIGTERM", stop);
      resolve(signal);
    };
    process.on("SIGINT", stop).on("SIGTERM", stop);
  });
  const listening = await server.serveHttp(parseAddress(address));
  log.info(`Listening on ${listening.url}`);
  log.info(`${await signalled}: finishing the calls in flight.`);
  await listening.close();
  log.info("Stopped.");
}

/** Redacted first, since quoting would change how a secret looks. */
function asJsonLines(chunk: unknown, engine: Engine): unknown {
  const text = chunk instanceof Uint8Array ? Buffer.from(chunk).toString() : chunk;
  if (typeof text !== "string" || !text.trim() || text.startsWith('{"time":')) return chunk;
  return `${jsonLine("info", engine.redact(text.trimEnd()))}\n`;
}
