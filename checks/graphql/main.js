// npm run check:graphql: GitHub's schema, as SDL, as introspection JSON and by introspection, against GraphQL Yoga.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { installLocked } from "../corpus/install.js";

const FOLDER = fileURLToPath(new URL(".", import.meta.url));
const PACKAGE = join(FOLDER, "node_modules/@octokit/graphql-schema");
/** The room that `describe_operation` gives a schema, with some for the docs and the outline of the result. */
const MOST_DESCRIBED = 16_000;
/** Model-labelled, and written before any was tried. */
const QUERIES = {
  "close an issue": "mutation.closeIssue",
  "merge a pull request": "mutation.mergePullRequest",
  "look up a repository": "query.repository",
  "who am I, the authenticated user": "query.viewer",
  "add a comment to an issue": "mutation.addComment",
  "star a repository": "mutation.addStar",
  "remaining rate limit": "query.rateLimit",
  "list security advisories": "query.securityAdvisories",
  "delete a branch protection rule": "mutation.deleteBranchProtectionRule",
  "add an item to a project": "mutation.addProjectV2ItemById",
  "search across resources": "query.search",
  "resolve a review thread": "mutation.resolveReviewThread",
};

installLocked(FOLDER);
await import("../../test/support/sandbox.js");
const { createServer } = await import("../../dist/index.js");
const { serveSchema } = await import("../../test/support/graphql.js");
const { removeScratch, scratch } = await import("../../test/support/scratch.js");

// The copy that Yoga uses, not the one in this folder.
const { buildClientSchema } = createRequire(new URL("../../package.json", import.meta.url))("graphql");
const introspection = JSON.parse(readFileSync(join(PACKAGE, "schema.json"), "utf8"));
const schema = buildClientSchema(introspection.data ?? introspection, { assumeValid: true });
// Yoga validates each document, and then every field answers that it was reached.
const fields = [schema.getQueryType(), schema.getMutationType()].flatMap((root) => Object.values(root.getFields()));
for (const field of fields) field.resolve = () => new Error("Reached");
const backend = await serveSchema(schema);
const quiet = { debug() {}, info() {}, warn: console.error, error: console.error };

function report(isMet, line) {
  console.log(`  ${isMet ? "ok  " : "MISS"} ${line}`);
  if (!isMet) process.exitCode = 1;
}

async function timed(config) {
  const start = performance.now();
  const server = await createServer(config);
  const ids = (await server.list()).map(({ id }) => id);
  return { server, ids, ms: Math.round(performance.now() - start) };
}

/** Only what is required, with deeper parts opened by their paths. */
async function sample(server, id, shown, path) {
  const [first] = shown.anyOf ?? [shown];
  if (first.enum ?? first.examples) return (first.enum ?? first.examples)[0];
  if (path && /describe path/.test(first.description ?? ""))
    return sample(server, id, (await server.describe(id, path)).data.inputSchema, path);
  if (first.type !== "object") return { string: "a", number: 1, boolean: true, array: [] }[first.type];
  const entries = [];
  for (const key of first.required ?? [])
    entries.push([key, await sample(server, id, first.properties[key], path ? `${path}.${key}` : key)]);
  return Object.fromEntries(entries);
}

for (const file of ["schema.graphql", "schema.json", undefined]) {
  const sdk = { name: "github", graphql: backend.endpoint, schema: file && join(PACKAGE, file), maxRetries: 0 };
  const config = { sdks: [{ ...sdk, allowMutating: true, allowSensitive: "*" }], cacheDir: scratch(), log: quiet };
  const cold = await timed(config);
  await cold.server.close();
  const { server, ids, ms } = await timed(config);
  console.log(`${file ?? "introspection"}: ${cold.ms} ms at first, ${ms} ms from the cache`);
  // `relay` leads back to the root.
  report(ids.length >= fields.length - 1, `${ids.length} operations, of ${fields.length} fields`);

  const [sizes, failures] = [[], []];
  for (const id of ids) {
    const { data } = await server.describe(id);
    const opened = data.inputSchema.properties.selection && (await server.describe(id, "selection")).data;
    sizes.push(...[data, opened].filter(Boolean).map((one) => JSON.stringify(one).length));
    const { error } = await server.call(id, await sample(server, id, data.inputSchema, ""));
    if (!error?.message.startsWith("Reached")) failures.push(`${id}: ${error?.message}`);
  }
  sizes.sort((a, b) => a - b);
  report(
    sizes.at(-1) <= MOST_DESCRIBED,
    `described in ${sizes[sizes.length >> 1]} characters at the median, ${sizes.at(-1)} at most`,
  );
  report(
    failures.length === 0,
    [`${ids.length - failures.length} calls pass the server's validation`, ...failures].join("\n       "),
  );

  const missed = [];
  for (const [query, path] of Object.entries(QUERIES)) {
    const { data } = await server.search(query, { limit: 5 });
    if (!data.some(({ id }) => id === `github.${path}`)) missed.push(query);
  }
  const total = Object.keys(QUERIES).length;
  report(
    missed.length <= total / 5,
    [`${total - missed.length} of ${total} searches have their operation in the first 5`, ...missed].join("\n       "),
  );
  await server.close();
}
await backend.close();
removeScratch();
