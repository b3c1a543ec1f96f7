import { readFileSync } from "node:fs";

/** The phrasings that other measures share, as `{query, ids, set}`. */
export function readPhrasings() {
  return ["phrasings", "independent"].flatMap(readSet);
}

export function readSet(set) {
  let prefix = "";
  return readFileSync(new URL(`${set}.txt`, import.meta.url), "utf8")
    .split("\n")
    .flatMap((line) => {
      if (line.startsWith("[")) prefix = line.slice(1, -1);
      if (!line.includes(" | ")) return [];
      const [query, paths] = line.split(" | ");
      return [{ query, ids: paths.split(" ").map((path) => `${prefix}.${path}`), set }];
    });
}
