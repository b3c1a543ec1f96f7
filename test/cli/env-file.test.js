import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.js";
import { scratch } from "../support/scratch.js";

function valueIn(text) {
  const cwd = scratch({
    "a.env": text,
    "sdks.yaml": 'sdks: [{module: "node:os", descriptions: {"*.arch": "<${WORDS}>"}}]',
  });
  const args = [join(ROOT, "dist/cli.js"), "describe", "os.arch", "--json", "--env-file", "a.env"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  return status === 0 ? JSON.parse(stdout).data.description : stderr;
}

test.each([
  ["A=1\n  \nWORDS=a b # note\n", "<a b>"],
  ["A=\r  # note\rexport WORDS = a#b", "<a#b>"],
  ["A='1\n2'\nWORDS=\"a # b\" # note", "<a # b>"],
  ["A=1\nWORDS: a\n", "a.env:2: expected NAME=value"],
  ['WORDS="a\nB=1\n', "a.env:1: the quotes around the value of WORDS do not match"],
])("the env file %j gives %s", (text, expected) => {
  expect(valueIn(text)).toContain(expected);
});
