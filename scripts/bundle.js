// Bundles src/ into dist/: one file loads much sooner than hundreds.
import { isAscii } from "node:buffer";
import { createHash } from "node:crypto";
import { chmodSync, copyFileSync, existsSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const hashOf = (...files) =>
  JSON.stringify(
    files
      .reduce((hash, file) => hash.update(readFileSync(file)), createHash("sha256"))
      .digest("hex")
      .slice(0, 16),
  );

const shared = {
  bundle: true,
  mainFields: ["module", "main"],
  platform: "node",
  format: "esm",
  target: "node20",
  outdir: "dist",
  // Loaded on first use from node_modules: they are large, and most servers never need them.
  external: [
    "ts-morph",
    "esbuild",
    "@aws-sdk/*",
    "@azure/*",
    "google-auth-library",
    "ioredis",
    "libpg-query",
    "@modelcontextprotocol/sdk/*",
  ],
};
// Bundled CommonJS libraries call require() for Node's own modules.
const banner = {
  js: 'import{createRequire as __createRequire}from"node:module";const require=__createRequire(import.meta.url);',
};

for (const name of existsSync("dist") ? readdirSync("dist") : []) {
  if (name !== "types" && name !== "catalogs") rmSync(join("dist", name), { recursive: true });
}

await build({
  ...shared,
  banner,
  entryPoints: { reflect: "src/sources/reflection/reflector/main.ts" },
  alias: { "ts-morph": "./src/sources/reflection/reflector/loading/compiler.ts" },
});

// A description is read by code from many folders, so all of the source stands for it.
const sources = readdirSync("src", { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .sort()
  .map((name) => join("src", name));
const define = {
  SDK2MCP_VERSION: JSON.stringify(manifest.version),
  REFLECTOR_VERSION: hashOf("dist/reflect.js"),
  DESCRIPTIONS_VERSION: hashOf("package.json", ...sources),
};
const product = {
  ...shared,
  minifyWhitespace: true,
  minifySyntax: true,
  alias: { "@modelcontextprotocol/server/_shims": "./src/server/mcp-shims.ts" },
};

// The sandbox: a worker, and what it runs inside QuickJS before a program. Evaluating that gives its `setUp`.
await build({ ...product, banner, entryPoints: { sandbox: "src/programs/worker/main.ts" } });
await build({
  ...product,
  entryPoints: { guest: "src/programs/guest/main.ts" },
  format: "iife",
  globalName: "guest",
  banner: { js: "(()=>{" },
  footer: { js: "return guest.setUp})()" },
});
copyFileSync(createRequire(import.meta.url).resolve("quickjs-wasi/quickjs.wasm"), "dist/quickjs.wasm");

// The process that holds a SQLite file.
await build({ ...product, entryPoints: { sqlite: "src/families/sqlite/child.ts" } });

// The library. Each dynamic import stays a lazy chunk.
await build({ ...product, banner, define, entryPoints: { index: "src/index.ts" }, splitting: true });

// The command, as one function that the launcher can compile from a cache. Each dynamic import is still run lazily.
await build({
  ...product,
  entryPoints: { program: "src/cli/main.ts" },
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  supported: { "dynamic-import": false },
  define: { ...define, "import.meta.url": "moduleUrl" },
  banner: { js: '(function(require,moduleUrl){"use strict";const module={exports:{}};' },
  footer: { js: "return module.exports})" },
});

// ASCII is read fastest as Latin-1, which needs no decoding.
const encoding = JSON.stringify(isAscii(readFileSync("dist/program.cjs")) ? "latin1" : "utf8");

// It uses require(), because importing one of Node's modules also loads every part that the module exports lazily.
await build({
  ...shared,
  entryPoints: { cli: "src/cli/launch.ts" },
  format: "cjs",
  banner: { js: `${banner.js}const moduleUrl=import.meta.url;` },
  define: {
    ...define,
    "import.meta.url": "moduleUrl",
    PROGRAM_ENCODING: encoding,
    PROGRAM_HASH: hashOf("dist/program.cjs"),
  },
});
chmodSync("dist/cli.js", 0o755);
