import "../test/support/sandbox.js";
import { startGitHub } from "../test/support/emulators.js";
import { runDemo } from "./transcript.js";

const backend = await startGitHub();
const repository = { owner: backend.owner, repo: backend.repo };
const title = "GitHub: octokit, against a local emulator";

await runDemo({ title, name: "github", module: "octokit", backend }, async (call) => {
  await call("Find an operation", "search_operations", { query: "list issues for a repo", limit: 3 });
  await call("Read, keeping only three fields", "call_read", {
    operation: "github.rest.issues.listForRepo",
    arguments: repository,
    select: "[].{number: number, title: title, state: state}",
  });
  await call(
    "Try to write, which is denied by default",
    "call_write",
    { operation: "github.rest.issues.create", arguments: { ...repository, title: "Opened by an agent" } },
    { expectError: "denied" },
  );
});
