import { readFileSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runCli } from "../support/cli.js";
import { scratch, writeFiles } from "../support/scratch.js";

const REFLECTING = "Reading the types of";

/** The files of a package whose one function answers `answer`. */
function packageFiles(folder, manifest, answer = "hello", name = "getGreeting") {
  return {
    [`${folder}/package.json`]: { name: "greeter", version: "1.2.0", main: "index.js", ...manifest },
    [`${folder}/index.js`]: `exports.${name} = () => ${JSON.stringify(answer)};`,
    [`${folder}/index.d.ts`]: `export function ${name}(): string;`,
  };
}

/** A project with a cache of its own. */
function project(files) {
  const cwd = scratch(files);
  const cache = scratch();
  const run = (args, env) => runCli([...args, "--no-install"], { cwd, env: { SDK2MCP_CACHE_DIR: cache, ...env } });
  const call = async (module, id = "greeter.getGreeting", env = {}) => {
    const { stdout, stderr } = await run(["call", id, "--sdk", module, "--json"], env);
    return { ...JSON.parse(stdout), stderr };
  };
  return { cwd, cache, run, call };
}

describe("the catalog cache", () => {
  test("is filled once for each version, and again when damaged", async () => {
    const { cwd, cache, call } = project(packageFiles("node_modules/greeter"));
    expect(await call("greeter")).toMatchObject({ data: "hello", stderr: expect.stringContaining(REFLECTING) });
    expect(await call("greeter")).toMatchObject({ data: "hello", stderr: expect.not.stringContaining(REFLECTING) });

    const file = join(cache, "catalogs", readdirSync(join(cache, "catalogs"))[0]);
    const sound = readFileSync(file);
    for (const damaged of [sound.subarray(0, 100), sound.with(sound.indexOf('"steps"'), 0)]) {
      writeFileSync(file, damaged);
      expect(await call("greeter")).toMatchObject({ data: "hello" });
      expect(readFileSync(file)).toEqual(sound);
    }

    writeFiles(cwd, packageFiles("node_modules/greeter", { version: "1.3.0" }, "bye", "getFarewell"));
    expect(await call("greeter", "greeter.getFarewell")).toMatchObject({ data: "bye" });
  });

  test("follows the content of a linked package", async () => {
    const { cwd, call } = project({ ...packageFiles("packages/greeter"), "node_modules/.keep": "" });
    symlinkSync(join(cwd, "packages/greeter"), join(cwd, "node_modules/greeter"), "junction");
    expect(await call("greeter")).toMatchObject({ data: "hello" });
    writeFiles(cwd, packageFiles("packages/greeter", {}, "bye", "getFarewell"));
    expect(await call("greeter", "greeter.getFarewell")).toMatchObject({ data: "bye" });
  });

  test("follows what a local TypeScript file imports, and replaces its lost compiled copy", async () => {
    const text = (answer) => ({ "text.ts": `export const text: string = "${answer}";` });
    const source = `import { text } from "./text.js"; export function getGreeting(): string { return text; }`;
    const { cwd, cache, call } = project({ "greeter.ts": source, ...text("hello") });
    expect(await call("./greeter.ts")).toMatchObject({ data: "hello" });
    writeFiles(cwd, text("howdy"));
    expect(await call("./greeter.ts")).toMatchObject({ data: "howdy" });
    for (const name of readdirSync(join(cache, "catalogs")).filter((file) => !file.endsWith(".catalog"))) {
      rmSync(join(cache, "catalogs", name), { recursive: true });
    }
    expect(await call("./greeter.ts")).toMatchObject({ data: "howdy" });
  });

  test("gives way to a temporary folder when it cannot be written", async () => {
    const { cwd, call } = project({ ...packageFiles("node_modules/greeter"), "a-file": "" });
    const result = await call("greeter", undefined, { SDK2MCP_CACHE_DIR: join(cwd, "a-file", "cache") });
    expect(result).toMatchObject({ data: "hello", stderr: expect.stringContaining("Set SDK2MCP_CACHE_DIR") });
  });
});

describe("finding a package", () => {
  test("loads a subpath that only `import` can reach, in pnpm's layout", async () => {
    const real = "node_modules/.pnpm/greeter@1.2.0/node_modules/greeter";
    const { cwd, run } = project({
      ...packageFiles(real, { type: "module", exports: { "./sub": { types: "./index.d.ts", import: "./index.js" } } }),
      [`${real}/index.js`]: `export const getGreeting = () => "from ESM";`,
    });
    symlinkSync(join(cwd, real), join(cwd, "node_modules/greeter"), "junction");
    writeFiles(cwd, { "sdks.yaml": { sdks: [{ name: "greeter", module: "greeter/sub@^1.1" }] } });
    expect(JSON.parse((await run(["call", "greeter.getGreeting", "--json"])).stdout)).toEqual({ data: "from ESM" });
  });

  test.each([
    ["greeter@2", /greeter@2 is not installed \(version 1\.2\.0 is\).*npm install greeter@2/],
    ["./greeter", /no file or folder at .*greeter/],
    ["greeter@file:/elsewhere", /is not a package name/],
  ])("says what is wrong with %s", async (module, message) => {
    const { cwd, run } = project(packageFiles("node_modules/greeter"));
    writeFiles(cwd, { "sdks.yaml": { sdks: [{ name: "greeter", module }] } });
    const { error } = JSON.parse((await run(["call", "greeter.getGreeting", "--json"])).stdout);
    expect(error).toMatchObject({ code: "sdk_unavailable", message: expect.stringMatching(message) });
  });
});
