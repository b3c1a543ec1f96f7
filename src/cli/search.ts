import { answering, countInput } from "../server/inputs.js";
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
    await report(result, flags.json, query.trim() ? matches : json);
  });
}

function matches(data: unknown): string {
  if (!Array.isArray(data)) return json(data);
  if (!data.length) return "No permitted operation matches.";
  const headings = table(data.map((match) => ["id", "effect", "summary"].map((key) => field(match, key))));
  return headings
    .split("\n")
    .map((heading, position) => `${heading}\n    ${field(data[position], "signature")}`)
    .join("\n");
}
