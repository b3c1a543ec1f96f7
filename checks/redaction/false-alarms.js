// How often redaction rewrites real source code, which holds no live secret. `--show` prints each changed line.
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const MODULES = join(ROOT, "node_modules/");
const SOURCE = /\.(?:[cm]?js|ts|py|sh|ya?ml)$/;
const ABOUT_SECRETS = /passw|secret|token|credential|api_?key/i;
const LARGEST_FILE = 200_000;
/** So that no large package speaks for all. */
const MOST_PER_PACKAGE = 200_000;

/** The package does not export its redactor, so this compiles it from the source. */
async function loadRedactor() {
  const contents = `export * from "./redactor.js"; export * from "./held-secrets.js";`;
  const stdin = { contents, resolveDir: join(ROOT, "src/safety/redaction") };
  const { outputFiles } = await build({ stdin, bundle: true, write: false, format: "esm", platform: "node" });
  const { Redactor, HeldSecrets } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  return new Redactor(new HeldSecrets(new Set()), { add: [], exempt: [] });
}

function* sourcesIn(folder) {
  for (const entry of readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
    if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
    if (entry.isDirectory()) yield* sourcesIn(join(folder, entry.name));
    else if (entry.isFile() && SOURCE.test(entry.name)) yield join(folder, entry.name);
  }
}

/** Only files that speak of secrets, since no other can raise an alarm. */
function* sample() {
  const taken = new Map();
  for (const path of sourcesIn(MODULES)) {
    const file = path.slice(MODULES.length);
    const [name] = /^(?:@[^/\\]+[/\\])?[^/\\]+/.exec(file);
    if ((taken.get(name) ?? 0) >= MOST_PER_PACKAGE) continue;
    const text = readFileSync(path, "utf8");
    if (text.length > LARGEST_FILE || !ABOUT_SECRETS.test(text)) continue;
    taken.set(name, (taken.get(name) ?? 0) + text.length);
    yield { file, text };
  }
}

const redactor = await loadRedactor();
const total = { files: 0, "files changed": 0, lines: 0, "lines changed": 0, megabytes: 0, milliseconds: 0 };
for (const { file, text } of sample()) {
  const start = performance.now();
  const clean = redactor.value(text);
  total.milliseconds += performance.now() - start;
  const lines = text.split("\n");
  const kept = new Set(clean.split("\n"));
  const changed = lines.filter((line) => !kept.has(line));
  total.files++;
  total["files changed"] += Number(clean !== text);
  total.lines += lines.length;
  total["lines changed"] += changed.length;
  total.megabytes += text.length / 1e6;
  if (process.argv.includes("--show"))
    for (const [place] of clean.matchAll(/.{0,60}\*{3}REDACTED\*{3}.{0,20}/g)) console.log(`${file}: ${place.trim()}`);
}
console.table(Object.fromEntries(Object.entries(total).map(([name, value]) => [name, Number(value.toFixed(1))])));
