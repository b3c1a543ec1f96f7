import { ts } from "ts-morph";
import { LIBRARY_FILES } from "./compiler.js";

/** Where the compiler's standard library, which is in memory, is said to be. */
const LIBRARY = "/node_modules/typescript/lib";

/**
 * A program of these files and what they import. `written` holds the text of those that are not on disk.
 * A ts-morph project would also prepare every node for editing, which reflection never does.
 */
export function createProgram(roots: string[], written: Map<string, string>, options: ts.CompilerOptions): ts.Program {
  const inLibrary = (path: string): boolean => path.startsWith(`${LIBRARY}/`);
  const read = (path: string): string | undefined =>
    written.get(path) ?? (inLibrary(path) ? LIBRARY_FILES.get(path.slice(LIBRARY.length + 1)) : ts.sys.readFile(path));
  return ts.createProgram(roots, options, {
    ...ts.createCompilerHost(options),
    getDefaultLibLocation: () => LIBRARY,
    getDefaultLibFileName: () => `${LIBRARY}/${ts.getDefaultLibFileName(options)}`,
    getSourceFile(path, parsing) {
      const text = read(path);
      if (text === undefined) return undefined;
      const given = typeof parsing === "object" ? parsing : { languageVersion: parsing };
      // The browser's comments are many, and describe nothing that a call can pass.
      const jsDocParsingMode = path.startsWith(`${LIBRARY}/lib.dom`) ? ts.JSDocParsingMode.ParseNone : undefined;
      return ts.createSourceFile(path, text, { ...given, jsDocParsingMode });
    },
  });
}
