// npm run check:openapi [-- directory|prism] [--seed TEXT]: prints a Markdown table, and exits with 1 on a missed target.
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { installInspector } from "../corpus/inspector.js";
import { installLocked } from "../corpus/install.js";

const MEASURES = ["directory", "prism"];
const { values, positionals } = parseArgs({ allowPositionals: true, options: { seed: { type: "string" } } });
if (positionals.some((word) => !MEASURES.includes(word))) throw new Error(`The measures are ${MEASURES.join(", ")}.`);

installLocked(fileURLToPath(new URL(".", import.meta.url)));
installInspector();
// From here on, nothing leaves loopback.
await import("../../test/support/sandbox.js");
const { removeScratch } = await import("../../test/support/scratch.js");

function share(measure, count, of, least) {
  const missed = !(count / of >= least);
  if (missed) process.exitCode = 1;
  const result = `${count.toLocaleString("en")} of ${of.toLocaleString("en")} (${Math.floor((count / of) * 1000) / 10}%)`;
  console.log(`| ${measure} | ${result} | ${least * 100}%${missed ? ": **missed**" : ""} |`);
}

const note = (subject, fault) => console.error(`${subject}: ${fault.slice(0, 400)}`);

console.log("| Measure | Result | Target |\n| --- | --- | --- |");
try {
  for (const name of positionals.length > 0 ? positionals : MEASURES)
    await (await import(`./${name}.js`))[name]({ seed: values.seed ?? "sdk2mcp", share, note });
} finally {
  removeScratch();
}
