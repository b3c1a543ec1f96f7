import { ts } from "ts-morph";
import { textOf } from "./definitions.js";
import { findImplementation } from "./find-implementation.js";

/** For a method with no comment of its own: that of what its `@see` links to, or that of its implementation. */
export function docsElsewhere(symbol: ts.Symbol, checker: ts.TypeChecker): string {
  for (const tag of symbol.declarations?.flatMap((declaration) => ts.getJSDocTags(declaration)) ?? []) {
    const link =
      ts.isJSDocSeeTag(tag) && typeof tag.comment === "object" ? tag.comment.find(ts.isJSDocLinkLike) : undefined;
    const linked = link?.name && ts.isIdentifier(link.name) ? findLinked(link.name, checker) : undefined;
    const text = linked && ts.displayPartsToString(linked.getDocumentationComment(checker));
    if (text) return text;
  }
  const definition = findImplementation(symbol);
  if (!definition) return "";
  const source = textOf(definition.file.path);
  const comment = ts.getLeadingCommentRanges(source, definition.node.pos)?.at(-1);
  const text = comment ? source.slice(comment.pos, comment.end) : "";
  return text.startsWith("/**")
    ? (text
        .slice(3, -2)
        .replace(/^\s*\* ?/gm, "")
        .split(/^\s*@\w/m)[0] ?? "")
    : "";
}

/** Declarations drop imports that only a comment uses, so the name is also sought beside the types that are imported. */
function findLinked(name: ts.Identifier, checker: ts.TypeChecker): ts.Symbol | undefined {
  const direct = checker.getSymbolAtLocation(name);
  if (direct?.declarations) return direct.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(direct) : direct;
  const source = name
    .getSourceFile()
    .statements.filter(ts.isImportDeclaration)
    .find(({ moduleSpecifier }) => moduleSpecifier.getText().includes(`/${name.text}`));
  const module = source && checker.getSymbolAtLocation(source.moduleSpecifier);
  return module && checker.tryGetMemberInModuleExports(name.text, module);
}
