// Writes config/sdks.schema.json from the zod schema. With --check, fails instead if that would change it.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const { outputFiles } = await build({
  entryPoints: [inProject("src/config/json-schema.ts")],
  bundle: true,
  format: "esm",
  platform: "node",
  write: false,
});
const { configJsonSchema } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
const text = `${JSON.stringify(configJsonSchema(), null, 2)}\n`;
const file = inProject("config/sdks.schema.json");

if (!process.argv.includes("--check")) writeFileSync(file, text);
else if (readFileSync(file, "utf8") !== text)
  throw new Error("config/sdks.schema.json is out of date. Run npm run schema.");
