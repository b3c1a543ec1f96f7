// Read-only calls to real services, with the credentials of whoever runs this. Each runs only if its flag is set:
//   SDK2MCP_LIVE_GITHUB=1 node --test test/live/smoke.js
// It is apart from the other tests because their sandbox removes credentials and refuses every remote host.
import assert from "node:assert/strict";
import { test } from "node:test";
import { createServer } from "../../dist/index.js";

const SERVICES = [
  ["kubernetes", "@kubernetes/client-node", "VersionApi.getCode", "CoreV1Api.listNamespace"],
  ["github", "octokit", "rest.users.getAuthenticated", "rest.repos.listForAuthenticatedUser"],
  ["azure", "@azure/arm-resources", "resourceGroups.list", "providers.list"],
];

for (const [name, module, ...paths] of SERVICES) {
  const flag = `SDK2MCP_LIVE_${name.toUpperCase()}`;
  test(`reads from ${name}`, { skip: process.env[flag] !== "1" && `set ${flag}=1` }, async (context) => {
    const server = await createServer({ sdks: [{ name, module, allowMutating: false }] });
    context.after(() => server.close());
    for (const path of paths) {
      const { data, error } = await server.call(`${name}.${path}`, {}, { limit: 3 });
      assert.ifError(error);
      assert.equal(typeof data, "object");
    }
  });
}
