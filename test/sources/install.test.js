// The real npm installs from a registry on loopback.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { runCli } from "../support/cli.js";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { scratch, writeFiles } from "../support/scratch.js";

const PACKAGES = {
  shouter: {
    "package.json": { name: "shouter", version: "2.0.0", scripts: { postinstall: "node postinstall.js" } },
    "index.js": "exports.getLoud = (a) => a.toUpperCase();",
    "postinstall.js": "require('fs').writeFileSync('script-ran', '');",
  },
  "@types/shouter": {
    "package.json": { name: "@types/shouter", version: "2.0.3" },
    "index.d.ts": "export function getLoud(text: string): string;",
  },
};

let registry;
beforeAll(async () => {
  registry = await startHttpServer(({ url }, response) => {
    const [name, tarball] = decodeURIComponent(url.slice(1)).split("/-/");
    const files = PACKAGES[name];
    if (!files) return sendJson(response, 404, { error: "Not found" });
    if (tarball) {
      const cwd = scratch(Object.fromEntries(Object.entries(files).map(([path, text]) => [`package/${path}`, text])));
      return response.end(execFileSync("tar", ["czf", "-", "package"], { cwd }));
    }
    const manifest = { ...files["package.json"], dist: { tarball: `${registry.url}/${name}/-/package.tgz` } };
    const { version } = manifest;
    sendJson(response, 200, { name, "dist-tags": { latest: version }, versions: { [version]: manifest } });
  });
});
afterAll(() => registry.close());

async function call(module, cache, ...flags) {
  const env = {
    SDK2MCP_CACHE_DIR: cache,
    npm_config_registry: registry.url,
    npm_config_offline: "false",
    npm_config_cache: scratch(),
  };
  const args = ["call", `${module}.getLoud`, "--sdk", module, "--args", '{"text":"hi"}', "--json", ...flags];
  const { stdout, stderr } = await runCli(args, { cwd: scratch(), env });
  return { ...JSON.parse(stdout), stderr };
}

test("two servers at once install a missing package with its types, and run none of its scripts", async () => {
  const cache = scratch();
  const results = await Promise.all([call("shouter", cache), call("shouter", cache)]);
  expect(results).toMatchObject([{ data: "HI" }, { data: "HI" }]);
  expect(results.map(({ stderr }) => stderr).join()).toContain("Installing shouter");

  const installs = readdirSync(join(cache, "packages"));
  expect(installs).toHaveLength(1);
  const installed = join(cache, "packages", installs[0], "node_modules/shouter");
  expect(["index.js", "script-ran"].map((file) => existsSync(join(installed, file)))).toEqual([true, false]);

  registry.requests.length = 0;
  expect(await call("shouter", cache)).toMatchObject({ data: "HI" });
  expect(registry.requests).toEqual([]);
});

test("--no-install asks the registry nothing, and says what to install", async () => {
  registry.requests.length = 0;
  expect((await call("shouter", scratch(), "--no-install")).error.message).toContain("npm install shouter");
  expect(registry.requests).toEqual([]);
});

test("a package that the registry lacks leaves nothing behind", async () => {
  const cache = scratch();
  expect((await call("shoutre", cache)).error.message).toContain("the registry has no such package");
  expect(readdirSync(join(cache, "packages"))).toEqual([]);
});

test("an untyped package in the project gets its types from the cache, asked for once", async () => {
  const cache = scratch();
  const project = scratch({
    "node_modules/shouter/package.json": { name: "shouter", version: "2.0.0", repository: "example/shouter" },
    "node_modules/shouter/index.js": PACKAGES.shouter["index.js"],
  });
  const config = join(project, "sdks.yaml");
  writeFiles(project, { "sdks.yaml": { sdks: ["shouter"] } });
  // Only the types name the parameter `text`.
  expect(await call("shouter", cache, "--config", config)).toMatchObject({ data: "HI" });
  expect(readdirSync(join(project, "node_modules"))).toEqual(["shouter"]);
  expect(readdirSync(join(cache, "packages"))).toEqual([expect.stringContaining("types_shouter")]);

  registry.requests.length = 0;
  expect(await call("shouter", cache, "--config", config)).toMatchObject({ data: "HI" });
  expect(registry.requests).toEqual([]);
});
