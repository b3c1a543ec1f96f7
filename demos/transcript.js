// Drives the built server through a real MCP client and prints the conversation.
import { connect } from "../test/support/mcp-client.js";
import { configFile, removeScratch } from "../test/support/scratch.js";

/** The README quotes the transcript, and a longer line would scroll there. */
const LINE_CHARS = 110;

/**
 * Serves one SDK against `backend`, and hands `script` a function that makes one call.
 * The demo fails if a call ends otherwise than the script expects.
 */
export async function runDemo(
  { title, name, module, source = `module: "${module}"`, more = "", backend, tally = byVerb },
  script,
) {
  const config = `sdks: [{ name: ${name}, ${source}${more} }]`;
  console.log(`\n${title}\n${"=".repeat(title.length)}\n$ cat sdks.yaml\n${config}\n$ sdk2mcp --config sdks.yaml`);
  let server;
  try {
    server = await connect(["--config", configFile(config)], { env: backend.env });
    console.log(`Tools: ${(await server.tools()).map((tool) => tool.name).join(", ")}`);
    await script(async (purpose, tool, input, { expectError } = {}) => {
      console.log(`\n# ${purpose}\n→ ${requestLines(tool, input).join("\n  ")}`);
      const result = await server.call(tool, input);
      console.log(`← ${linesOf(tool, result).join("\n  ")}`);
      if (result.error?.code !== expectError) {
        throw new Error(`Expected ${expectError ?? "data"}. The server logged:\n${server.stderr()}`);
      }
      return result;
    });
    if (backend.requests) console.log(`\nRequests that reached the backend: ${tally(backend)}.`);
  } finally {
    await server?.close();
    await backend.close?.();
    removeScratch();
  }
}

function byVerb({ requests }) {
  const writes = requests.filter(({ method }) => method !== "GET").length;
  return `${requests.length - writes} GET, ${writes} other`;
}

/** A long request breaks between its inputs. */
function requestLines(tool, { code, ...input }) {
  if (code) return [`${tool}${input.dryRun ? ", as a dry run" : ""}`, ...code.split("\n")];
  const lines = [];
  for (const [key, value] of Object.entries(input)) {
    const field = `"${key}":${JSON.stringify(value)}`;
    if (lines.length === 0) lines.push(`${tool} {${field}`);
    else if (lines.at(-1).length + field.length < LINE_CHARS) lines.push(`${lines.pop()},${field}`);
    else lines.push(`${lines.pop()},`, `  ${field}`);
  }
  return [...lines.slice(0, -1), `${lines.at(-1) ?? `${tool} {`}}`];
}

function linesOf(tool, { data, error, writes, dryRun }) {
  if (dryRun && !writes) return ["A dry run: nothing was sent."];
  if (error) return [...`${error.code}: ${error.message}`.split(/(?<=\.) /), error.hint].filter(Boolean);
  if (writes)
    return writes.map(({ outcome, operation, arguments: given }) =>
      `${outcome}: ${operation} ${JSON.stringify(given) ?? ""}`.trim(),
    );
  if (tool !== "search_operations") return [data].flat().map((item) => clipped(JSON.stringify(item)));
  const width = Math.max(...data.map(({ id }) => id.length));
  return data.map(({ id, summary }) => clipped(`${id.padEnd(width)}  ${summary}`));
}

function clipped(line) {
  return line.length > LINE_CHARS ? `${line.slice(0, LINE_CHARS - 1)}…` : line;
}
