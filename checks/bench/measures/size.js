import { createServer, defineTool } from "../../../dist/index.js";
import { alternating, median, timed } from "../driver.js";

const [SMALL, LARGE, ROUNDS] = [100, 1000, 31];

/** Shaping and redacting a list of repositories, each with a secret in it. In one process, so that no pipe is timed. */
export async function size({ repository }, report) {
  const listOf = (count) =>
    JSON.parse(
      JSON.stringify(
        Array.from({ length: count }, (_, id) => ({ ...repository, id, temp_clone_token: `secret-${id}` })),
      ),
    );
  const tools = [SMALL, LARGE].map((count) => {
    const list = listOf(count);
    return defineTool({ name: `list${count}`, description: "Lists.", effect: "read", run: () => list });
  });
  for (const [label, maxResponseChars] of [
    ["kept whole", 50_000_000],
    ["cut to 40,000 characters", 40_000],
  ]) {
    const server = await createServer({ tools, maxResponseChars });
    const call = (count) => () =>
      timed(async () => {
        const { data, error } = await server.call(`list${count}`);
        if (data?.[0]?.temp_clone_token !== "***REDACTED***")
          throw new Error(`The list was not redacted: ${error?.message}`);
      });
    const runs = await alternating(ROUNDS, { small: call(SMALL), large: call(LARGE) });
    report.ratio(`Shaping and redacting ten times the result, ${label}`, median(runs.large), median(runs.small), "ms", {
      most: 12,
    });
    await server.close();
  }
}
