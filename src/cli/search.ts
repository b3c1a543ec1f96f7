import { answering, countInput } from "../server/inputs.js";
import { isRecord } from "../values/shapes.js";
import { withServer, type CommonFlags } from "./session.js";
import { field, json, report, table } from "./terminal.js";

export interface SearchFlags extends CommonFlags {
  limit?: string;
}

export function search(query: string, flags: SearchFlags): Promise<void> {
  return withServer(flags, async (server) => {
    const result = await answering(() =>
      server.search(query, { limit: countInput({ "--limit": flags.limit }, "--limit") }),
    );
    await report(result, flags.json, query.trim() ? matches : contents);
  });
}

function matches(data: unknown): string {
  if (!Array.isArray(data)) return json(data);
  // The result's notice says that nothing matched.
  if (!data.length) return "";
  const headings = table(data.map((match) => ["id", "effect", "summary"].map((key) => field(match, key))));
  return headings
    .split("\n")
    .map((heading, position) => `${heading}\n    ${field(data[position], "signature")}`)
    .join("\n");
}

function contents(data: unknown): string {
  if (!Array.isArray(data)) return json(data);
  const rows = data.map((sdk: unknown) => {
    const groups = isRecord(sdk) && Array.isArray(sdk.groups) ? sdk.groups.join(", ") : "";
    return [field(sdk, "sdk"), `${field(sdk, "operations")} operations`, field(sdk, "unavailable") || groups];
  });
  return table(rows, { whole: true });
}
