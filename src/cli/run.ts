import { text } from "node:stream/consumers";
import { readText } from "../config/text-file.js";
import { spelledBoolean } from "../text/spelling.js";
import { type CommonFlags, withServer } from "./session.js";
import { askAtTerminal, plainOrJson, report } from "./terminal.js";

export async function run(file: string, flags: CommonFlags & { write?: boolean }): Promise<void> {
  const code = file === "-" ? await text(process.stdin) : readText(file);
  // A program's dry run has no use without its reads. As an option of the run, it cannot weaken the config's own.
  const dryRun = spelledBoolean(flags.dryRun) === true;
  const confirm = process.stdin.isTTY && file !== "-" ? askAtTerminal : undefined;
  await withServer({ ...flags, dryRun: dryRun ? undefined : flags.dryRun }, async (server) => {
    await report(await server.run(code, { write: flags.write, dryRun, confirm }), flags.json, plainOrJson);
  });
}
