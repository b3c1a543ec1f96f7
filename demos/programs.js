import "../test/support/sandbox.js";
import { startGitHub } from "../test/support/emulators.js";
import { runDemo } from "./transcript.js";

const backend = await startGitHub();
const discussed = await fetch(`${backend.url}/repos/octocat/hello/issues/2/comments`, {
  method: "POST",
  headers: { authorization: `token ${backend.token}`, "content-type": "application/json" },
  body: JSON.stringify({ body: "On it." }),
});
if (!discussed.ok) throw new Error(`Seeding a comment failed with ${discussed.status}.`);
backend.requests.length = 0;

const FIND = `const where = { owner: "octocat", repo: "hello" };
const issues = await github.rest.issues.listForRepo(where);
const quiet = issues.filter((issue) => issue.comments === 0);`;
const LABEL = `${FIND}
await Promise.all(quiet.map(({ number }) =>
  github.rest.issues.addLabels({ ...where, issue_number: number, labels: ["triage"] })));
return quiet.length;`;

const title = "Programs: octokit, against a local emulator";
const more = ', allow_mutating: ["*.addLabels"]';
await runDemo({ title, name: "github", module: "octokit", more, backend }, async (call) => {
  await call("Find the issues with no comments", "run_read", {
    code: `${FIND}\nreturn quiet.map(({ title }) => title);`,
  });
  await call("Preview labelling them", "run_write", { dryRun: true, code: LABEL });
  await call("Label them", "run_write", { code: LABEL });
});
