// Runs the examples in the README and the manual. A block marked `text` is output, or needs more than this machine.
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { AjvJsonSchemaValidator } from "@modelcontextprotocol/server/validators/ajv";
import { describe, expect, test, vi } from "vitest";
import { parse, stringify } from "yaml";
import { loadConfig } from "../dist/index.js";
import { ROOT, runCli, runNode } from "./support/cli.js";
import { configFile, scratch } from "./support/scratch.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const PAGES = [
  "README.md",
  "IMPLEMENTATION_SUMMARY.md",
  ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`),
];
const fitsSchema = new AjvJsonSchemaValidator().getValidator(JSON.parse(read("config/sdks.schema.json")));

const blocks = (language) =>
  PAGES.flatMap((page) =>
    [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "gm"))].map(([, text]) => [page, text]),
  );

test.each([...blocks("yaml"), ["config/sdks.yaml", read("config/sdks.yaml").replace(/^ {2}# (- | {2})/gm, "  $1")]])(
  "a config in %s loads, and fits the editor schema",
  async (_, text) => {
    for (const [, name] of text.matchAll(/\$\{(\w+)\}/g)) vi.stubEnv(name, "example");
    const written = parse(text);
    const config = Array.isArray(written) ? { sdks: written } : written;
    const { sdks } = await loadConfig(configFile(stringify(config))).finally(() => vi.unstubAllEnvs());
    expect(sdks.map(({ unavailable }) => unavailable)).toEqual(config.sdks.map(() => undefined));
    expect(fitsSchema(config).errorMessage).toBeUndefined();
  },
);

test("the editor schema rejects a mistyped key and a wrong value", () => {
  expect(fitsSchema({ sdks: [{ module: "stripe", alow_patterns: [] }] }).valid).toBe(false);
  expect(fitsSchema({ sdks: ["stripe"], mode: "serach" }).valid).toBe(false);
});

const commands = blocks("sh").flatMap(([, text]) =>
  [...text.matchAll(/^(?:sdk2mcp|node dist\/cli\.js) (.*?)(?: +#.*)?$/gm)].map(([, line]) => line),
);

test.each(commands)("sdk2mcp %s", async (line) => {
  const args = [...line.matchAll(/'([^']*)'|"([^"]*)"|(\S+)/g)].map(
    ([, single, double, bare]) => single ?? double ?? bare,
  );
  const { code, stderr } = await runCli(args.filter((arg) => arg !== "--write"));
  expect(code, stderr).toBe(0);
});

test.each(blocks("js"))("a program in %s runs", async (_, text) => {
  const folder = scratch({ "example.mjs": text });
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/sdk2mcp"), "junction");
  symlinkSync(join(ROOT, "node_modules/zod"), join(folder, "node_modules/zod"), "junction");
  const { code, stdout, stderr } = await runNode(["example.mjs"], { cwd: folder });
  expect(code, stderr).toBe(0);
  expect(stdout).not.toContain("error");
});

describe.each(PAGES)("%s", (page) => {
  test("links to files and headings that exist", () => {
    const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, heading]) => {
      const target = file ? join(dirname(page), file) : page;
      if (!existsSync(join(ROOT, target))) return true;
      return heading && !new RegExp(`^#+ ${heading.replaceAll("-", "[ -]")}$`, "im").test(read(target));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
