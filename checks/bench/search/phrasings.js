import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";

/** Every phrasing as `{query, ids, half}`. A hash of its text picks its half, so that nobody chooses. */
export function readPhrasings() {
  const byHash = (query) => (createHash("sha256").update(query).digest()[0] % 2 ? "held-out" : "tuning");
  return [...read("phrasings.txt", byHash), ...read("independent.txt", () => "independent")];
}

function read(file, halfOf) {
  let prefix = "";
  return readFileSync(new URL(file, import.meta.url), "utf8")
    .split("\n")
    .flatMap((line) => {
      if (line.startsWith("[")) prefix = line.slice(1, -1);
      if (!line.includes(" | ")) return [];
      const [query, paths] = line.split(" | ");
      const half = halfOf(query);
      return [{ query, ids: paths.split(" ").map((path) => `${prefix}.${path}`), half }];
    });
}
