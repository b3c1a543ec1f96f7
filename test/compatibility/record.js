// Writes release/*.txt from a built copy of the release: node test/compatibility/record.js FOLDER
// It is for a new release only. A failing test is never mended by recording again.
import "../support/sandbox.js";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { writeFiles } from "../support/scratch.js";
import { PARTS } from "./surface.js";

const [folder] = process.argv.slice(2);
if (!folder) throw new Error("Name the folder of a built copy of the release.");

for (const [part, read] of Object.entries(PARTS)) {
  const lines = [...new Set(await read(resolve(folder)))].sort();
  writeFiles(fileURLToPath(new URL("release", import.meta.url)), { [`${part}.txt`]: `${lines.join("\n")}\n` });
  console.log(`${part}: ${lines.length}`);
}
