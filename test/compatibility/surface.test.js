// release/ holds the surface of commit 9067cc6, which users have. An addition passes; a removal or a rename fails.
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, runNode } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { PARTS } from "./surface.js";
import { WITHDRAWN } from "./withdrawn.js";

const read = (file) => readFileSync(new URL(`release/${file}`, import.meta.url), "utf8");
const released = (part) => factsIn(read(`${part}.txt`).trim().split("\n"));

/** `"a b c"` holds three facts: `a`, `a b` and `a c`. */
function factsIn(lines) {
  return lines.flatMap((line) => {
    const [subject, ...names] = line.split(" ");
    return [subject, ...names.map((name) => `${subject} ${name}`)];
  });
}

test.each(Object.keys(PARTS))("nothing that was released is gone from %s", async (part) => {
  const today = new Set(factsIn(await PARTS[part](ROOT)));
  const gone = released(part).filter((fact) => !today.has(fact));
  const excused = (fact) => Object.hasOwn(WITHDRAWN, fact) || Object.hasOwn(WITHDRAWN, fact.split(" ")[0]);
  expect(gone.filter((fact) => !excused(fact))).toEqual([]);
});

test("each withdrawal names something that was released, and gives a reason", () => {
  const facts = new Set(Object.keys(PARTS).flatMap(released));
  expect(Object.entries(WITHDRAWN).filter(([fact, reason]) => !facts.has(fact) || !reason.trim())).toEqual([]);
});

test("a program written against the released types, with their error codes, still compiles", async () => {
  const compilerOptions = { strict: true, module: "NodeNext", types: ["node"], skipLibCheck: true, noEmit: true };
  const folder = scratch({
    "program.ts": read("program.ts.txt"),
    "tsconfig.json": { compilerOptions, files: ["program.ts"] },
  });
  // With the package's own manifest beside it, the program imports the package by its name.
  cpSync(join(ROOT, "package.json"), join(folder, "package.json"));
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
  const tsc = (...args) => runNode(["node_modules/typescript/bin/tsc", ...args]);
  const clean = { code: 0, stdout: "" };
  // The tests only bundle, so the declarations are emitted here, as the build emits them.
  expect(await tsc("-p", "tsconfig.build.json", "--outDir", join(folder, "dist/types"))).toMatchObject(clean);
  expect(await tsc("-p", folder)).toMatchObject(clean);
});
