import type { Listing } from "../engine/engine.js";
import { withServer, type CommonFlags } from "./session.js";
import { json, print, remark, table } from "./terminal.js";

export interface ListFlags extends CommonFlags {
  all?: boolean;
}

export function list(flags: ListFlags): Promise<void> {
  return withServer(flags, async (server) => {
    const every = await server.list({ all: true });
    const permitted = every.filter(({ allowed }) => allowed);
    const shown = flags.all ? every : permitted;
    // No SDK could be opened, and the log has said why.
    if (!every.length) process.exitCode = 1;
    if (flags.json) return print(json(shown));

    const rows = shown.map((listing) => row(listing, flags.all));
    await print(table(rows, { whole: flags.all }));
    const denied = every.length - permitted.length;
    remark(`${permitted.length} permitted, ${denied} denied${denied && !flags.all ? " (--all says why)" : ""}`);
  });
}

function row({ id, effect, allowed, reason, summary }: Listing, all?: boolean): string[] {
  return all ? [id, effect, allowed ? "allowed" : "denied", allowed ? summary : reason] : [id, effect, summary];
}
