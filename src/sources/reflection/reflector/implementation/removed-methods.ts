import { ts } from "ts-morph";
import { definitionsBeside } from "./find-implementation.js";

/**
 * Some base classes declare every method, and their constructor removes those that a subclass does not list in a
 * `methods` object. The types cannot show that; the subclass's source does.
 */
export function isRemovedAtRuntime(member: ts.Symbol, owner: ts.Type): boolean {
  const subclass = owner.getSymbol()?.valueDeclaration;
  const base = member.valueDeclaration?.parent;
  if (!subclass || !base || base === subclass || !ts.isClassDeclaration(base) || !ts.isClassDeclaration(subclass))
    return false;
  if (!base.members.some(({ name }) => name && ts.isIdentifier(name) && name.text === "methods")) return false;
  return definitionsBeside(subclass, "methods").some(({ node, owners }) => {
    const list = ts.isVariableDeclaration(node) || ts.isPropertyAssignment(node) ? node.initializer : undefined;
    if (!list || !ts.isObjectLiteralExpression(list) || !owners.includes(subclass.name?.text ?? "")) return false;
    return !list.properties.some(({ name }) => name && ts.isIdentifier(name) && name.text === member.name);
  });
}
