import { constants } from "node:os";
import { loadSettings, type Flags } from "../config/load.js";
import { stderrLog } from "../config/log.js";
import type { Settings } from "../config/settings.js";
import type { Engine } from "../executor/engine.js";
import { openServer, type Server } from "../server/server.js";

/** How long a signalled process waits for its clients to close. */
const CLOSE_WAIT_MS = 2000;

export interface CommonFlags extends Omit<Flags, "packages" | "install"> {
  sdk?: string[];
  install: boolean;
  debug?: boolean;
  json?: boolean;
  http?: string;
}

/** What commands need beyond the library's surface. */
export interface Session {
  engine: Engine;
  settings: Settings;
}

/** Opens a server as the flags say, and closes it after `use` or on a signal. */
export async function withServer(
  flags: CommonFlags,
  use: (server: Server, session: Session) => Promise<void>,
): Promise<void> {
  const log = stderrLog({ debug: flags.debug, json: flags.http !== undefined });
  const settings = await loadSettings({ ...flags, packages: flags.sdk, install: flags.install ? undefined : false });
  if (settings.file) log.info(`Using ${settings.file}`);
  const { server, engine } = openServer(settings, { log, ownsProcess: true });

  // Over HTTP a signal starts a drain, which the command sees through itself.
  for (const signal of flags.http === undefined ? (["SIGINT", "SIGTERM"] as const) : []) {
    process.once(signal, () => {
      process.exitCode = 128 + constants.signals[signal];
      const exit = (): never => process.exit();
      setTimeout(exit, CLOSE_WAIT_MS);
      server.close().then(exit, exit);
    });
  }
  try {
    await use(server, { engine, settings });
  } finally {
    await server.close();
  }
}
