import { constants } from "node:os";
import { loadSettings, type Flags } from "../config/load.js";
import type { Settings } from "../config/settings.js";
import type { Engine } from "../engine/engine.js";
import { stderrLog } from "../log/log.js";
import { openServer, type Server } from "../server/server.js";
import { progress } from "./progress.js";

/** How long a signalled process waits for its clients to close. */
const CLOSE_WAIT_MS = 2000;

export interface CommonFlags extends Omit<Flags, "packages" | "install"> {
  sdk?: string[];
  install: boolean;
  debug?: boolean;
  json?: boolean;
  http?: string;
  cwd?: string;
  envFile?: string[];
  /** The names that `--env-file` held. */
  loadedVariables?: string[];
  /** The command reports warnings itself. */
  quiet?: boolean;
  /** No SDK will be called, so one whose options lack a variable is opened all the same. */
  catalogsOnly?: boolean;
  /** Requests are answered while catalogs are still being built. */
  serving?: boolean;
}

/** What commands need beyond the library's surface. */
export interface Session {
  engine: Engine;
  settings: Settings;
}

export function settingsFor(flags: CommonFlags): Promise<Settings> {
  return loadSettings({ ...flags, packages: flags.sdk, install: flags.install ? undefined : false });
}

/** Opens a server as the flags say, and closes it after `use` or on a signal. */
export async function withServer(
  flags: CommonFlags,
  use: (server: Server, session: Session) => Promise<void>,
): Promise<void> {
  const plain = stderrLog({ debug: flags.debug, json: flags.http !== undefined });
  const settings = await settingsFor(flags);
  if (settings.file && !flags.quiet) plain.info(`Using ${settings.file}`);
  const told = flags.quiet ? { ...plain, warn: (message: string) => plain.debug(message) } : plain;
  const { log, stop } = process.stderr.isTTY && !flags.serving ? progress(told, "Reading types") : { log: told };
  const sdks = settings.sdks.map((sdk) => (flags.catalogsOnly ? { ...sdk, unavailable: undefined } : sdk));
  const { server, engine } = openServer({ ...settings, sdks, fresh: flags.forLater }, { log, ownsProcess: true });
  if (stop) await engine.overview().finally(stop);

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
