const count = (number) => number.toLocaleString("en-US");
/** Rounded down, so that only a whole reads as 100%. */
const share = (part, whole) => (whole === 0 ? "–" : `${Math.floor((1000 * part) / whole) / 10}%`);

const COLUMNS = {
  Package: ({ module, version }) => `\`${module}\` ${version}`,
  Operations: ({ operations }) => count(operations),
  Repeats: ({ repeats }) => count(repeats),
  Skipped: ({ skipped }) => count(skipped.length),
  "API methods": ({ methods }) => count(methods),
  "Left out": ({ excluded }) => count(excluded),
  Present: ({ methods, missing }) => share(methods - missing.length, methods),
  Typed: ({ typed, parameters }) => share(typed, parameters),
  Described: ({ described, parameters }) => share(described, parameters),
  Documented: ({ documented, operations }) => share(documented, operations),
  Unresolved: ({ unresolved }) => count(unresolved.length),
  "Broken rules": ({ broken }) => count(broken.length),
  "List, MiB": ({ listBytes }) => (listBytes / 2 ** 20).toFixed(2),
};

/** One Markdown row for each measurement. */
export function table(measurements) {
  const rows = measurements.map((measured) => Object.values(COLUMNS).map((cell) => cell(measured)));
  const head = [Object.keys(COLUMNS), Object.keys(COLUMNS).map(() => "---")];
  return [...head, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** What was skipped, by reason, and each miss by name. */
export function details({ module, operations, skipped, missing, unresolved, broken }) {
  const reasons = new Map();
  for (const { reason } of skipped) reasons.set(reason, (reasons.get(reason) ?? 0) + 1);
  const reasonFor = (path) => skipped.find((one) => one.path === path)?.reason;
  return [
    `${module}: ${count(operations)} operations`,
    ...[...reasons].sort((a, b) => b[1] - a[1]).map(([reason, times]) => `  skipped ${count(times)}: ${reason}`),
    ...missing.map((path) => `  missing ${path}${reasonFor(path) ? ` (skipped: ${reasonFor(path)})` : ""}`),
    ...unresolved.map((fault) => `  unresolved ${fault}`),
    ...broken.map((fault) => `  broken ${fault}`),
  ].join("\n");
}
