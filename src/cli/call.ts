import { answering, countInput, objectInput } from "../server/inputs.js";
import { withServer, type CommonFlags } from "./session.js";
import { json, report } from "./terminal.js";

export interface CallFlags extends CommonFlags {
  args?: string;
  select?: string;
  limit?: string;
  cursor?: string;
}

export function call(id: string, flags: CallFlags): Promise<void> {
  return withServer(flags, async (server) => {
    const typed = { "--args": flags.args, "--limit": flags.limit };
    const result = await answering(() =>
      server.call(id, objectInput(typed, "--args"), {
        select: flags.select,
        limit: countInput(typed, "--limit"),
        cursor: flags.cursor,
      }),
    );
    await report(result, flags.json, (data) => (typeof data === "string" ? data : json(data)));
  });
}
