// How often search finds the right operation. `--misses` lists the tuning sets'; `--tuning` leaves the other unscored.
import "../../../test/support/sandbox.js";
import { fileURLToPath } from "node:url";
import { createServer, loadConfig } from "../../../dist/index.js";
import { readSet } from "./phrasings.js";

const TARGETS = { first: 0.8, topFive: 0.9 };
const sets = ["phrasings", "second", ...(process.argv.includes("--tuning") ? [] : ["independent"])];
const phrasings = sets.flatMap(readSet);
const config = await loadConfig(fileURLToPath(new URL("sdks.yaml", import.meta.url)));
const server = await createServer(config);
const permitted = new Set((await server.list()).map(({ id }) => id));
const unknown = phrasings.flatMap(({ ids }) => ids).filter((id) => !permitted.has(id));
if (unknown.length > 0) console.error(`Labels that name no permitted operation: ${unknown.join(", ")}`);

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const table = {};
for (const set of sets) {
  const runs = [];
  for (const { query, ids } of phrasings.filter((phrasing) => phrasing.set === set)) {
    const start = performance.now();
    const result = await server.search(query);
    const ms = performance.now() - start;
    if (result.error) throw new Error(`${query}: ${result.error.message}`);
    const found = result.data.map(({ id }) => id);
    const place = found.findIndex((id) => ids.includes(id)) + 1 || Infinity;
    runs.push({ place, ms, chars: JSON.stringify(result).length });
    if (place > 1 && set !== "independent" && process.argv.includes("--misses")) {
      console.log(`${query}\n  wanted ${ids.join(", ")}\n  found ${found.slice(0, 5).join(", ")}`);
    }
  }
  const within = (places) => runs.filter(({ place }) => place <= places).length;
  const rate = (places) => `${within(places)} (${((100 * within(places)) / runs.length).toFixed(1)}%)`;
  table[set] = {
    phrasings: runs.length,
    first: rate(1),
    "top five": rate(5),
    "top eight": rate(8),
    "median ms": Number(median(runs.map(({ ms }) => ms)).toFixed(2)),
    "median characters": median(runs.map(({ chars }) => chars)),
  };
  if (within(1) < TARGETS.first * runs.length || within(5) < TARGETS.topFive * runs.length) process.exitCode = 1;
}
console.log(
  `${permitted.size} permitted operations. The targets are ${100 * TARGETS.first}% first and ${100 * TARGETS.topFive}% in the top five.`,
);
console.table(table);
await server.close();
