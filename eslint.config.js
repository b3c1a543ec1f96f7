import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";
import noImportCircles from "./scripts/no-import-circles.js";

/** The folders of src/, from the top down. Each may import only the layers below its own. */
const LAYERS = [
  ["cli"],
  ["server"],
  ["programs"],
  ["engine"],
  ["executor"],
  ["sources"],
  ["families"],
  ["auth", "pagination", "wire"],
  ["safety"],
  ["contract"],
  ["catalog"],
  ["config"],
  ["log", "text", "values"],
];

const REFLECTOR = "sources/reflection/reflector";

/** What one folder alone may import. Nothing else imports the reflector: it is a child process. */
const SOLE_IMPORTER = { "^(ts-morph|typescript)$|/reflector/": REFLECTOR, "^@modelcontextprotocol/": "server" };

const importDirection = [...LAYERS.flat(), REFLECTOR].map((folder) => {
  const [top] = folder.split("/");
  const layer = LAYERS.findIndex((folders) => folders.includes(top));
  const barred = LAYERS.slice(0, layer + 1)
    .flat()
    .filter((other) => other !== top);
  const patterns = [
    { regex: `^(\\.\\./)+(${barred.join("|")})/`, message: `${top}/ may import only the layers below it.` },
    ...Object.entries(SOLE_IMPORTER)
      .filter(([, owner]) => owner !== folder)
      .map(([regex, owner]) => ({ regex, message: `Only ${owner}/ imports this.` })),
  ];
  const dynamic = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll("/", "\\u002F")}/]`,
    message,
  }));
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: { "no-restricted-imports": ["error", { patterns }], "no-restricted-syntax": ["error", ...dynamic] },
  };
});

export default defineConfig(
  { ignores: ["dist", "test/fixtures", "**/node_modules"] },
  js.configs.recommended,
  { files: ["**/*.{js,cjs,mjs}"], languageOptions: { globals: Object.fromEntries(nodeGlobals()) } },
  {
    files: ["src/**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { "no-import-circles": noImportCircles } } },
    rules: {
      "local/no-import-circles": "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-non-null-assertion": "error",
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }],
    },
  },
  importDirection,
);

function nodeGlobals() {
  return Object.getOwnPropertyNames(globalThis).map((name) => [name, "readonly"]);
}
