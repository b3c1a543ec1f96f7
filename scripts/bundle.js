// Bundles src/ into dist/. One file loads much sooner than hundreds, and each dynamic import stays a lazy chunk.
import { createHash } from "node:crypto";
import { chmodSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const manifest = JSON.parse(readFileSync("package.json", "utf8"));

// Loaded on first use from node_modules: they are large, or must be the same copy that an SDK sees.
const EXTERNAL = [
  "ts-morph",
  "esbuild",
  "octokit",
  "@kubernetes/client-node",
  "@aws-sdk/*",
  "@azure/*",
  "google-auth-library",
  "ioredis",
];

const shared = {
  bundle: true,
  mainFields: ["module", "main"],
  platform: "node",
  format: "esm",
  target: "node20",
  external: EXTERNAL,
  outdir: "dist",
};
// Bundled CommonJS libraries call require() for Node's own modules.
const banner = {
  js: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
};

for (const name of readdirSync(".").includes("dist") ? readdirSync("dist") : []) {
  if (name !== "types") rmSync(join("dist", name), { recursive: true });
}

const reflector = await build({ ...shared, banner, entryPoints: { reflect: "src/reflection/main.ts" } }).then(() =>
  createHash("sha256").update(readFileSync("dist/reflect.js")).digest("hex").slice(0, 16),
);

await build({
  ...shared,
  banner,
  entryPoints: { cli: "src/cli/main.ts", index: "src/index.ts" },
  splitting: true,
  minifyWhitespace: true,
  minifySyntax: true,
  define: { SDK2MCP_VERSION: JSON.stringify(manifest.version), REFLECTOR_VERSION: JSON.stringify(reflector) },
});
chmodSync("dist/cli.js", 0o755);
