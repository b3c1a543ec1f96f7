import { ConfigError } from "../config/config-error.js";
import { stderrLog } from "../log/log.js";
import { flushed } from "../server/stdout.js";
import { messageOf } from "../values/shapes.js";
import { withAttachedValues } from "./arguments.js";
import { program } from "./program.js";

/** Runs the command line, and ends the process. */
export async function main(onServe: () => void): Promise<never> {
  // With nobody reading the log, there is nowhere to report that.
  process.stderr.on("error", () => undefined);
  process.stdout.on("error", () => undefined);

  const args = process.argv.slice(2);
  try {
    await program(args, onServe).parseAsync(withAttachedValues(args), { from: "user" });
  } catch (error) {
    const log = stderrLog({ debug: args.includes("--debug"), json: args.some((arg) => /^--http(=|$)/.test(arg)) });
    for (const line of messageOf(error).split("\n")) log.error(line);
    if (error instanceof Error && !(error instanceof ConfigError)) log.debug(error.stack ?? "");
    process.exitCode = 1;
  }

  await flushed(process.stderr);
  // An SDK's sockets and timers must not keep the process alive.
  process.exit();
}
