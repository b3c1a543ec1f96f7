// npm run bench [-- MEASURE...], or -- reflection PACKAGE...: prints a Markdown table, and exits with 1 on a missed target.
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { installLocked } from "../corpus/install.js";

const MEASURES = ["first", "start", "calls", "http", "size", "tokens", "programs", "openapi", "sql", "reflection"];
const words = process.argv.slice(2);
const chosen = words.length > 0 ? words.filter((word) => MEASURES.includes(word)) : MEASURES;
const packages = words.filter((word) => !MEASURES.includes(word));
if (packages.length > 0 && !chosen.includes("reflection")) throw new Error(`The measures are ${MEASURES.join(", ")}.`);

installLocked(fileURLToPath(new URL("peers", import.meta.url)));
if (chosen.includes("reflection")) installLocked(fileURLToPath(new URL("../corpus", import.meta.url)));
// From here on, nothing leaves loopback.
await import("../../test/support/sandbox.js");
const { removeScratch } = await import("../../test/support/scratch.js");
const { setUp } = await import("./servers.js");

const figure = (value) =>
  value >= 100 ? Math.round(value).toLocaleString("en") : String(Number(value.toPrecision(3)));

function row(cells, missed) {
  if (missed) process.exitCode = 1;
  console.log(`| ${cells.join(" | ")}${missed ? ": **missed**" : ""} |`);
}

const report = {
  ratio(measure, value, against, unit, { most = Infinity, least = 0 } = {}) {
    const ratio = value / against;
    const target = least > 0 ? `at least ${least}×` : most < Infinity ? `at most ${most}×` : "";
    row(
      [measure, `${figure(value)} ${unit}`, `${figure(against)} ${unit}`, `${ratio.toFixed(2)}×`, target],
      !(ratio <= most && ratio >= least),
    );
  },
  amount(measure, value, unit, most) {
    row(
      [measure, `${figure(value)} ${unit}`, "", "", most === undefined ? "" : `at most ${figure(most)}`],
      value > most,
    );
  },
};

console.log(`Node ${process.versions.node}, ${process.platform}, ${cpus().length} × ${cpus()[0].model}\n`);
console.log("| Measure | Result | Against | Ratio | Target |\n| --- | --- | --- | --- | --- |");
const bench = await setUp();
try {
  for (const name of chosen) await (await import(`./measures/${name}.js`))[name](bench, report, packages);
} finally {
  await bench.close();
  removeScratch();
}
