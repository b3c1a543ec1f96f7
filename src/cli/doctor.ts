import type { SdkReport } from "../engine/sdk-report.js";
import { withServer, type CommonFlags } from "./session.js";
import { json, paint, print, table } from "./terminal.js";

const EXAMPLES = 3;
const MOST_CLIENTS = 4;
const HELD_BY = {
  wire: "the wire",
  inference: "inference alone: it sends no HTTP that could be checked",
  database: "the database, for sql.read, sql.tables and sql.columns",
  computing: "inference alone: it only computes",
  definition: "each tool's own definition",
};

export function doctor(flags: CommonFlags & { all?: boolean; live?: boolean }): Promise<void> {
  return withServer({ ...flags, quiet: true, forLater: true }, async (_, { engine, settings }) => {
    const reports = await engine.reports({ probe: true, live: flags.live });
    const fixes = reports.flatMap((report) => fixesFor(report).map((fix) => `${report.name}: ${fix}`));
    if (reports.some(({ unavailable, problems = [] }) => unavailable ?? problems.length > 0)) process.exitCode = 1;
    if (flags.json) return print(engine.redact(json({ sdks: reports, fixes })));

    const general = [
      ["sdk2mcp", `${SDK2MCP_VERSION} on Node ${process.versions.node}`],
      ["config", settings.file ?? "none: the packages were named"],
      ["cache", settings.cacheDir],
      ...(settings.dryRun ? [["dry run", String(settings.dryRun)]] : []),
    ];
    const sections = reports.map(
      (report) => `${paint("bold", report.name)}\n${table(rows(report, flags.all), { whole: true })}`,
    );
    const ending =
      fixes.length > 0
        ? [paint("yellow", "To fix"), ...fixes.map((fix) => `- ${fix}`)].join("\n")
        : paint("green", "Nothing to fix.");
    await print(engine.redact([table(general, { whole: true }), ...sections, ending].join("\n\n")));
  });
}

function rows(
  {
    module,
    location,
    description,
    typesFrom,
    heldBy = "inference",
    inferredReads,
    clients = [],
    counts,
    credential,
    live,
    skipped = [],
  }: SdkReport,
  all?: boolean,
): string[][] {
  if (!location || !counts) return [["  package", `${module}: unavailable`]];
  const more = clients.length > MOST_CLIENTS && !all ? ` and ${clients.length - MOST_CLIENTS} more` : "";
  const source = credential?.failure
    ? "the client could not be built"
    : (credential?.source ?? (credential?.missing ? "not set" : "none needed"));
  const byReason = new Map<string, string[]>();
  for (const { path, reason } of skipped) byReason.set(reason, [...(byReason.get(reason) ?? []), path]);
  const skips = [...byReason]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([reason, paths]) => {
      const shown = all ? paths : paths.slice(0, EXAMPLES);
      return `${paths.length} ${reason}: ${shown.join(", ")}${shown.length < paths.length ? ", …" : ""}`;
    });
  const origin = description
    ? [["  description", `${module} (${description})`]]
    : [
        [
          "  package",
          [location.name, location.version, location.root && location.root !== location.name && `at ${location.root}`]
            .filter(Boolean)
            .join(" "),
        ],
        ...(typesFrom === "types"
          ? []
          : [["  types", typesFrom === "jsdoc" ? "none: read from JSDoc" : "none: read from its exports"]]),
        ["  client", (more ? clients.slice(0, MOST_CLIENTS) : clients).join(", ") + more || "none: plain functions"],
      ];
  return [
    ...origin,
    ["  credential", source + (credential?.plugin ? ` (${credential.plugin} plugin)` : "")],
    ...(credential?.wire ? [["  on the wire", credential.wire]] : []),
    ...(live ? [["  live read", live]] : []),
    [
      "  reads held by",
      HELD_BY[heldBy] +
        (heldBy === "wire" && inferredReads
          ? `, but for ${inferredReads} that send a POST, which rest on inference`
          : ""),
    ],
    ...Object.entries(counts).map(([effect, { permitted, all: total }]) => [
      `  ${effect}`,
      `${permitted} of ${total} permitted`,
    ]),
    ...skips.map((text, position) => [position === 0 ? "  skipped" : "", text]),
  ];
}

function fixesFor({ unavailable, credential, problems = [], warnings = [], counts }: SdkReport): string[] {
  const idle = counts && Object.values(counts).every(({ permitted }) => permitted === 0);
  const nothing = idle ? "No operation is permitted. `sdk2mcp list --all` says why." : undefined;
  return [unavailable, ...problems, credential?.missing, nothing, ...warnings].filter((fix) => fix !== undefined);
}
