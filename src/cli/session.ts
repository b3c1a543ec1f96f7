import { constants } from "node:os";
import { loadSettings, type Flags } from "../config/load.js";
import { stderrLog } from "../config/log.js";
import { openServer, type Server } from "../server/server.js";

/** How long a signalled process waits for its clients to close. */
const CLOSE_WAIT_MS = 2000;

export interface CommonFlags extends Omit<Flags, "packages" | "install"> {
  sdk?: string[];
  install: boolean;
  debug?: boolean;
  json?: boolean;
}

/** Opens a server as the flags say, and closes it after `use` or on a signal. */
export async function withServer(flags: CommonFlags, use: (server: Server) => Promise<void>): Promise<void> {
  const log = stderrLog(flags);
  const settings = await loadSettings({ ...flags, packages: flags.sdk, install: flags.install ? undefined : false });
  if (settings.file) log.info(`Using ${settings.file}`);
  const server = openServer(settings, { log, ownsProcess: true });

  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.once(signal, () => {
      process.exitCode = 128 + constants.signals[signal];
      const exit = (): never => process.exit();
      setTimeout(exit, CLOSE_WAIT_MS);
      server.close().then(exit, exit);
    });
  }
  try {
    await use(server);
  } finally {
    await server.close();
  }
}
