import { guide } from "../server/guide.js";
import { withServer, type CommonFlags } from "./session.js";
import { print } from "./terminal.js";

export function docs(flags: CommonFlags & { full?: boolean }): Promise<void> {
  return withServer({ ...flags, forLater: true, catalogsOnly: true }, async (_, { engine, settings }) =>
    print((await guide(engine, settings, flags)).trimEnd()),
  );
}
