import { createRequire } from "node:module";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { CLI } from "../../../test/support/cli.js";
import { startGitHub } from "../../../test/support/emulators.js";
import { configFile } from "../../../test/support/scratch.js";
import { alternating, median, stdio, timed } from "../driver.js";
import { PEERS, READ, WHERE, warm } from "../servers.js";

const ISSUES = 30;

/** Each task is one call for each issue. `select` is what a careful agent would give. */
const TASKS = [
  { name: "Count each issue's comments", id: "listComments", select: "length(@)" },
  { name: "Name each issue's labels", id: "listLabelsOnIssue", select: "[].name" },
  { name: "Label every issue", id: "addLabels", more: { labels: ["triage"] }, select: "length(@)", writes: true },
  { name: "Comment on every issue", id: "createComment", more: { body: "Still open?" }, select: "body", writes: true },
  { name: "Close every issue", id: "update", more: { state: "closed" }, select: "state", writes: true },
];

export async function programs({ servers }, report) {
  await warm(servers.ours);
  const server = await stdio(servers.ours);
  const read = () => server.call(...READ.ours);
  const run = (code) => () => timed(() => server.call("run_read", { code }));
  const small = { empty: run("return 1"), plain: () => timed(read) };
  await alternating(20, small);
  const { empty, plain } = await alternating(101, small);
  report.amount("An empty program, over a plain call", median(empty) - median(plain), "ms", 30);

  const inTurn = async () => {
    for (let count = 0; count < 100; count++) await read();
  };
  const { program, alone } = await alternating(11, {
    program: run(`for (let count = 0; count < 100; count++) await github.rest.repos.get(${JSON.stringify(WHERE)})`),
    alone: () => timed(inTurn),
  });
  report.ratio("100 reads in turn in a program, against 100 calls", median(program), median(alone), "ms", { most: 1 });
  await server.stop();
  await fanOut(report);
}

/** The tokens of the requests and their results, each counted once. Both ways must give the same answers. */
async function fanOut(report) {
  const { countTokens } = createRequire(join(PEERS, "package.json"))("gpt-tokenizer/encoding/o200k_base");
  const github = await startGitHub({ issues: Array.from({ length: ISSUES }, (_, number) => `Issue ${number}`) });
  const config = configFile({ sdks: [{ name: "github", module: "octokit", allow_mutating: true }] });
  const server = await stdio({ args: [CLI, "--config", config], env: github.env });
  const spend = (spent) => async (name, input) => {
    const { content, structuredContent } = await server.call(name, input);
    spent.calls++;
    spent.tokens += countTokens(JSON.stringify({ name, input })) + countTokens(content[0].text);
    return structuredContent.data;
  };
  const all = { ...WHERE, state: "all" };
  for (const { name, id, more, select, writes } of TASKS) {
    const [byCalls, byProgram] = [0, 1].map(() => ({ calls: 0, tokens: 0 }));
    const [call, answers] = [spend(byCalls), []];
    const list = { operation: "github.rest.issues.listForRepo", arguments: all, select: "[].number" };
    for (const issue_number of await call("call_read", list)) {
      const input = { operation: `github.rest.issues.${id}`, arguments: { ...WHERE, ...more, issue_number }, select };
      answers.push(await call(writes ? "call_write" : "call_read", input));
    }
    const code = `const issues = await github.rest.issues.listForRepo(${JSON.stringify(all)});
return Promise.all(issues.map(({ number }) => github.rest.issues.${id}(
  { ...${JSON.stringify({ ...WHERE, ...more })}, issue_number: number }, { select: "${select}" })));`;
    if (!isDeepStrictEqual(await spend(byProgram)(writes ? "run_write" : "run_read", { code }), answers))
      throw new Error(`${name}: the program and the calls disagree.`);
    const measure = `${name}: ${byProgram.calls} call, against ${byCalls.calls}`;
    report.ratio(measure, byProgram.tokens, byCalls.tokens, "tokens", { most: 0.1 });
  }
  await server.stop();
  await github.close();
}
