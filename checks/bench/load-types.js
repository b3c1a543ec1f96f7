// The floor for reflection: ts-morph loads a package's types and names its exports, and does nothing more.
import { fileURLToPath } from "node:url";
import { Project, ts } from "ts-morph";

const project = new Project({
  compilerOptions: {
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    types: ["node"],
    typeRoots: [fileURLToPath(new URL("../../node_modules/@types", import.meta.url))],
  },
});
const [declaration] = project
  .createSourceFile("probe.ts", `import * as sdk from "${process.argv[2]}";`)
  .getImportDeclarations();
if (!declaration.getModuleSpecifier().getSymbol()?.getExports().length)
  throw new Error(`${process.argv[2]} has no exports.`);
