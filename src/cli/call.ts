import { answering, countInput, objectInput, viewInput } from "../server/inputs.js";
import { withServer, type CommonFlags } from "./session.js";
import { askAtTerminal, plainOrJson, report } from "./terminal.js";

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
    await report(result, flags.json, plainOrJson);
  });
}
