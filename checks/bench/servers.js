import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CLI, ROOT } from "../../test/support/cli.js";
import { startGitHub } from "../../test/support/emulators.js";
import { startHttpServer } from "../../test/support/http-server.js";
import { configFile, writeFiles } from "../../test/support/scratch.js";
import { start, stdio } from "./driver.js";

export const PEERS = fileURLToPath(new URL("peers", import.meta.url));
export const WHERE = { owner: "octocat", repo: "hello" };
export const READ = {
  ours: ["call_read", { operation: "github.rest.repos.get", arguments: WHERE }],
  baseline: ["get_repo", WHERE],
};

const FIVE = [
  { name: "github", module: "octokit" },
  "@kubernetes/client-node",
  "stripe",
  "twilio",
  "@aws-sdk/client-s3",
];
/** Nine times the operations of the five. */
const [RESOURCES, METHODS] = [410, 100];

/** How to start each server, with its catalogs built, and a GitHub that answers at once with emulate's repository. */
export async function setUp() {
  const emulator = await startGitHub({ issues: [] });
  const body = await (
    await fetch(`${emulator.url}/repos/octocat/hello`, { headers: { authorization: `token ${emulator.token}` } })
  ).text();
  await emulator.close();
  const backend = await startHttpServer((_, response) => {
    backend.requests.length = 0;
    response.writeHead(200, { "content-type": "application/json" }).end(body);
  });
  const env = { GITHUB_TOKEN: emulator.token, GITHUB_API_URL: backend.url };
  const ours = (sdks, cwd = ROOT) => ({ args: [CLI, "--config", configFile({ sdks })], env, cwd });
  const inPeers = (path) => join(PEERS, "node_modules", path);
  const servers = {
    baseline: { args: [join(ROOT, "checks/bench/baseline.js")], env },
    ours: ours(FIVE),
    tenfold: ours([...FIVE, "large-sdk"], largeSdk()),
    openapi: {
      args: [inPeers("@ivotoby/openapi-mcp-server/bin/mcp-server.js")],
      env: { API_BASE_URL: backend.url, OPENAPI_SPEC_PATH: inPeers("@octokit/openapi/generated/api.github.com.json") },
    },
    kubernetes: {
      args: [inPeers("mcp-server-kubernetes/dist/index.js")],
      env: { K8S_SERVER: backend.url, K8S_TOKEN: "unused", ENABLE_TELEMETRY: "false" },
    },
  };
  return { servers, repository: JSON.parse(body), close: backend.close };
}

export async function warm(server) {
  const running = start({ ...server, args: [...server.args, "prepare"] });
  if ((await running.ended)[0] !== 0) throw new Error(running.stderr());
  // A server that has run once has left its compiled code in the cache.
  const served = await stdio(server);
  await served.request("tools/list");
  served.child.stdin.end();
  await served.ended;
}

/** A folder from which a generated package resolves. It is kept, so that its catalog is too. */
function largeSdk() {
  const folder = join(ROOT, "node_modules/.cache/sdk2mcp/bench");
  if (existsSync(join(folder, "node_modules/large-sdk/index.d.ts"))) return folder;
  const each = (count, line) => Array.from({ length: count }, (_, number) => line(number)).join("\n");
  const method = (number) => `/** Gets thing ${number}. */ getThing${number}(id: string): Promise<{ id: string }>;`;
  const types = `${each(RESOURCES, (number) => `interface Resource${number} {\n${each(METHODS, method)}\n}`)}
    export declare class LargeClient {\n${each(RESOURCES, (number) => `resource${number}: Resource${number};`)}\n}`;
  writeFiles(join(folder, "node_modules/large-sdk"), {
    "package.json": { name: "large-sdk", version: "1.0.0", type: "module" },
    "index.js": "export class LargeClient {}",
    "index.d.ts": types,
  });
  return folder;
}
