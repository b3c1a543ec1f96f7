import { createInterface } from "node:readline/promises";
import { answering, countInput, objectInput, viewInput } from "../server/inputs.js";
import { withServer, type CommonFlags } from "./session.js";
import { json, report } from "./terminal.js";

export interface CallFlags extends CommonFlags {
  args?: string;
  select?: string;
  view?: string;
  limit?: string;
  cursor?: string;
}

export function call(id: string, flags: CallFlags): Promise<void> {
  return withServer(flags, async (server) => {
    const typed = { "--args": flags.args, "--limit": flags.limit, "--view": flags.view };
    const result = await answering(() =>
      server.call(id, objectInput(typed, "--args"), {
        select: flags.select,
        view: viewInput(typed, "--view"),
        limit: countInput(typed, "--limit"),
        cursor: flags.cursor,
        confirm: process.stdin.isTTY ? askAtTerminal : undefined,
      }),
    );
    await report(result, flags.json, (data) => (typeof data === "string" ? data : json(data)));
  });
}

async function askAtTerminal({ message }: { message: string }): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(`${message}\n[y/N] `).catch(() => "");
  terminal.close();
  return /^y(?:es)?$/i.test(answer.trim());
}
