import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

/** What each folder of src/ may import. Imports point one way, and nothing imports reflection: it is a child process. */
const MAY_IMPORT = {
  cli: ["server", "executor", "auth", "pagination", "safety", "catalog", "config"],
  server: ["executor", "auth", "pagination", "safety", "catalog", "config"],
  executor: ["auth", "pagination", "safety", "catalog", "config"],
  auth: ["catalog", "config"],
  pagination: ["catalog", "config"],
  safety: ["catalog", "config"],
  catalog: ["config"],
  config: [],
  reflection: ["pagination", "safety", "catalog", "config"],
};

/** Packages that one folder alone may import. */
const SOLE_IMPORTER = { "^(ts-morph|typescript)$": "reflection", "^@modelcontextprotocol/": "server" };

const importDirection = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const barred = Object.keys(MAY_IMPORT).filter((other) => other !== folder && !allowed.includes(other));
  const patterns = [
    { regex: `^(\\.\\./)+(${barred.join("|")})/`, message: `${folder}/ may import only: ${allowed.join(", ")}.` },
    ...Object.entries(SOLE_IMPORTER)
      .filter(([, owner]) => owner !== folder)
      .map(([regex, owner]) => ({ regex, message: `Only ${owner}/ imports this package.` })),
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
    rules: {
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
