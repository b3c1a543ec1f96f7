// npm run safety [NAME...]
import "../../test/support/sandbox.js";
import pLimit from "p-limit";
import { removeScratch } from "../../test/support/scratch.js";
import { callAllAsReads } from "./all-as-reads.js";
import { runControls } from "./controls.js";
import { startEchoBackend } from "./echo-backend.js";
import { sweep } from "./read-only.js";
import { report, reportAllAsReads } from "./report.js";
import { S3, SDKS } from "./sdks.js";
import { operationsOf } from "./served.js";
import { compareVerbs, observe } from "./verbs.js";

const AS_READS = [...SDKS.filter(({ name }) => /^(github|kubernetes|stripe)$/.test(name)), S3];
const known = [...SDKS, S3].map(({ name }) => name);
const asked = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = asked.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`No proof for ${unknown.join(", ")}. There is one for each of ${known.join(", ")}.`);
  process.exit(2);
}

async function prove(sdk) {
  const { operations, version, close } = await operationsOf(sdk);
  const backend = await startEchoBackend();
  try {
    const [observed, swept] = await Promise.all([observe(sdk, operations), sweep(sdk, operations, backend)]);
    const controls = sdk.name === "github" ? await runControls(sdk, operations, observed) : {};
    return { ...sdk, version, verbs: compareVerbs(observed), swept, controls };
  } finally {
    close();
    await backend.close();
  }
}

const chosen = SDKS.filter(({ name }) => asked.includes(name));
const inPairs = pLimit(2);
const [proofs, tallies] = await Promise.all([
  inPairs.map(chosen, prove),
  inPairs.map(
    AS_READS.filter(({ name }) => asked.includes(name)),
    callAllAsReads,
  ),
]).finally(removeScratch);
const controls = proofs.flatMap((proof) => Object.entries(proof.controls));
const misses = [
  ...proofs.flatMap(({ name, verbs, swept }) =>
    [...verbs.misses, ...swept.faults.map(({ check, detail }) => `${check}: ${detail}`)].map(
      (miss) => `${name}: ${miss}`,
    ),
  ),
  ...tallies.flatMap(({ name, misses }) => misses.map((miss) => `${name}: ${miss}`)),
  ...controls.filter(([, fired]) => !fired).map(([check]) => `The check "${check}" did not fail on its control.`),
];
console.log(`${report(proofs)}\n\n${reportAllAsReads(tallies)}`);
console.log(`\n${controls.filter(([, fired]) => fired).length} of ${controls.length} checks fail on their controls.`);
console.log(misses.join("\n") || "Every target is met.");
process.exitCode = misses.length > 0 ? 1 : 0;
