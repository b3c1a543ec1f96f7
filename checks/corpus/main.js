// npm run corpus [PACKAGE...]
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { installLocked } from "./install.js";
import { PACKAGES } from "./packages.js";
import { details, table } from "./report.js";

const manifest = createRequire(import.meta.url)("./package.json");
const known = PACKAGES.map(({ module }) => module);
const asked = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = asked.filter((module) => !known.includes(module));
if (unknown.length > 0) {
  console.error(`Not in the corpus: ${unknown.join(", ")}. It holds ${known.join(", ")}.`);
  process.exit(2);
}
if (asked.some((module) => module in manifest.dependencies))
  installLocked(fileURLToPath(new URL(".", import.meta.url)));

// Only now: from here on, nothing leaves this machine.
await import("../../test/support/sandbox.js");
const { removeScratch } = await import("../../test/support/scratch.js");
const { measure, missedTargets } = await import("./measure.js");

// An SDK that warns of a deprecated path does so for each of hundreds of operations.
let warnings = 0;
console.warn = () => warnings++;

const measurements = [];
const misses = [];
for (const entry of PACKAGES.filter(({ module }) => asked.includes(module))) {
  try {
    warnings = 0;
    const measured = await measure(entry);
    console.log(details(measured));
    if (warnings > 0) console.log(`  the SDK printed ${warnings} warnings`);
    measurements.push(measured);
    misses.push(...missedTargets(measured).map((miss) => `${entry.module}: ${miss}`));
  } catch (error) {
    misses.push(`${entry.module}: could not be measured: ${error.stack}`);
  }
}
removeScratch();
console.log(`\n${table(measurements)}\n\n${misses.join("\n") || "Every target is met."}`);
process.exitCode = misses.length > 0 ? 1 : 0;
