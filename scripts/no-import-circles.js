// An ESLint rule. The usual plugins pass over `import type`, and most circles here would be made of those.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

function importsIn(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => ({ target: resolve(dirname(file), fileName.replace(/\.js$/, ".ts")), pos }))
    .filter(({ target }) => existsSync(target));
}

const known = new Map();

function targetsOf(file) {
  const text = readFileSync(file, "utf8");
  if (known.get(file)?.text !== text)
    known.set(file, { text, targets: importsIn(file, text).map((one) => one.target) });
  return known.get(file).targets;
}

/** The files by which `from` imports `goal`, if it does. */
function wayTo(goal, from, seen) {
  if (from === goal) return [from];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of targetsOf(from)) {
    const way = wayTo(goal, next, seen);
    if (way) return [from, ...way];
  }
  return undefined;
}

export default {
  meta: { type: "problem", schema: [] },
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      const seen = new Set();
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        const way = wayTo(filename, target, seen)?.map((file) => relative(dirname(filename), file));
        if (way) report({ loc: sourceCode.getLocFromIndex(pos), message: `An import circle: ${way.join(" → ")}.` });
      }
    },
  }),
};
