import type { Settings } from "../config/settings.js";
import type { Engine, Listing } from "../engine/engine.js";
import { sdkList } from "./search-tools.js";

/** Past this many operations, an SDK is outlined by its groups: a guide is read whole. */
const MOST_LISTED = 60;
const MOST_GROUPS = 100;
const EXAMPLES_PER_GROUP = 3;

/** Sent in the handshake, so it is made from the settings alone and never waits for a catalog. */
export function instructions({ sdks, mode, dryRun, programs }: Settings): string {
  const searching =
    "find an operation with search_operations, see its arguments with describe_operation if the signature is not enough, and run it with call_read or call_write";
  const ways = {
    direct: "Each tool is one operation.",
    search: `To use them, ${searching}.`,
    auto: `Each tool is one operation, unless search_operations is listed: then ${searching}.`,
  };
  return [
    `This server calls these SDKs with the operator's credentials: ${sdkList(sdks.map(({ name }) => name))}.`,
    ways[mode],
    'Keep results small with view: "brief", select (JMESPath) and limit, and continue a list by passing page.nextCursor as cursor.',
    programs &&
      mode !== "direct" &&
      "For work that takes one call per item, send run_read or run_write one program: the body of an async function in which each SDK is a global, such as `const items = await sdk.things.list({}); return Promise.all(items.map(({id}) => sdk.things.get({id})))`. Ids and arguments are those of call_read, lists come whole, and only what it returns is shown.",
    sdks.some(({ allowMutating }) => allowMutating !== false)
      ? "Some writes are permitted; preview one with dryRun."
      : "Writes are denied.",
    dryRun && `Dry-run is on: ${dryRun === true ? "nothing is" : "writes are not"} sent.`,
    "Secrets appear as ***REDACTED***; never send that back. An error's hint is the next step.",
  ]
    .filter(Boolean)
    .join(" ");
}

/** The permitted operations as Markdown. It names no path and no credential, so that it can be committed. */
export async function guide(engine: Engine, settings: Settings, { full = false } = {}): Promise<string> {
  const permitted = (await engine.list()).filter(({ allowed }) => allowed);
  const sections = (await engine.overview()).sdks.map(({ name, unavailable }) => {
    const own = permitted.filter(({ id }) => id.startsWith(`${name}.`));
    if (unavailable) return `## ${name}\n\nUnavailable. \`sdk2mcp doctor\` says why.`;
    const writes = own.filter(({ effect }) => effect !== "read").length;
    const counts = `Permitted: ${own.length - writes} to read, ${writes} to write.`;
    return `## ${name}\n\n${counts}${own.length === 0 ? "" : `\n\n${full || own.length <= MOST_LISTED ? operations(own) : groups(own)}`}`;
  });
  return `${["# SDK operations", instructions(settings), ...sections].join("\n\n")}\n`;
}

function operations(listings: Listing[]): string {
  const rows = listings.map(({ id, effect, paginated, summary }) => [
    `\`${id}\``,
    effect + (paginated ? ", paged" : ""),
    summary,
  ]);
  return table(["Operation", "Effect", "Does"], rows);
}

function groups(listings: Listing[]): string {
  const at = (depth: number): Map<string, string[]> => {
    const grouped = new Map<string, string[]>();
    for (const { id } of listings) {
      const parts = id.split(".");
      const cut = Math.min(depth, parts.length - 1);
      const group = parts.slice(0, cut).join(".");
      grouped.set(group, [...(grouped.get(group) ?? []), parts.slice(cut).join(".")]);
    }
    return grouped;
  };
  const grouped = [4, 3].map(at).find(({ size }) => size <= MOST_GROUPS) ?? at(2);
  const each = Math.max(EXAMPLES_PER_GROUP, Math.floor(MOST_LISTED / grouped.size));
  const rows = [...grouped].map(([group, names]) => {
    const plainest = names.toSorted((a, b) => a.length - b.length).slice(0, each);
    return [`\`${group}\``, String(names.length), plainest.map((name) => `\`${name}\``).join(", ")];
  });
  return table(["Group", "Operations", "For example"], rows);
}

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|").replace(/\s+/g, " ")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}
