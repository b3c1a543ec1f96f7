// npm run test:install: installs the committed project outside the checkout, from a tarball and from a git URL, and uses
// its command and its typed library. Only npm reaches a registry; the product runs under the loopback guard.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { npm } from "../checks/corpus/install.js";
import { ROOT } from "../test/support/cli.js";
import { removeScratch, scratch } from "../test/support/scratch.js";

const PROGRAM = `
import { createServer, defineTool, loadConfig, type AuthPlugin } from "sdk2mcp";
import * as z from "zod";

const plugin: AuthPlugin = { name: "mine", createClient: (context) => context.construct({}) };
const twice = defineTool({ name: "twice", description: "Doubles.", effect: "read", input: z.object({ n: z.number() }), run: ({ n }) => n * 2 });
const server = await createServer({ ...(await loadConfig()), authPlugins: [plugin], tools: [twice] });
// @ts-expect-error a limit is a number
void (() => server.call("twice", {}, { limit: "many" }));
console.log(JSON.stringify([await server.call("twice", { n: 2 }), await server.call("path.basename", { path: "a/b" })]));
await server.close();
`;

function check(source) {
  const compilerOptions = { strict: true, module: "nodenext", target: "es2022", types: ["node"] };
  const folder = scratch({
    "package.json": { type: "module" },
    "main.ts": PROGRAM,
    "tsconfig.json": { compilerOptions },
    "sdks.yaml": "sdks: [node:path]",
  });
  npm(["install", "--prefer-offline", "--no-audit", "--no-fund", "--loglevel=error", source], folder);
  const env = {
    PATH: process.env.PATH,
    NODE_OPTIONS: `--import=${pathToFileURL(join(ROOT, "test/support/loopback-guard.js"))}`,
    SDK2MCP_CACHE_DIR: scratch(),
  };
  const run = (command, ...args) =>
    execFileSync(command, args, { cwd: folder, env, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
  assert.equal(
    run(join(folder, "node_modules/.bin/sdk2mcp"), "call", "path.extname", "--args", '{"path":"a.b"}'),
    ".b\n",
  );
  run(process.execPath, join(ROOT, "node_modules/typescript/bin/tsc"));
  assert.deepEqual(JSON.parse(run(process.execPath, "main.js")), [{ data: 4 }, { data: "b" }]);
}

try {
  const packed = scratch();
  npm(["pack", "--loglevel=error", "--pack-destination", packed], ROOT);
  check(join(packed, readdirSync(packed)[0]));
  console.log("ok: from npm pack");
  const commit = execFileSync("git", ["rev-parse", "HEAD"], { cwd: ROOT, encoding: "utf8" }).trim();
  check(`git+${pathToFileURL(ROOT).href.replace(/\/$/, "")}#${commit}`);
  console.log("ok: from a git URL");
} catch (error) {
  console.error(error.stdout ?? "");
  throw error;
} finally {
  removeScratch();
}
