// The exports, of a package or of what it imports, that make a value of some type.
import { ts } from "ts-morph";
import type { Maker, PlatformClass } from "../../../../catalog/blueprint.js";
import type { Loaded } from "../loading/load.js";
import { branches, isHidden, isOptional, isPlatform, isThenable, kindOf, typeName } from "../types/inspect.js";

export interface Found extends Pick<Maker, "module" | "exportPath" | "kind"> {
  signature: ts.Signature;
  product: ts.Type;
}

const MAKES =
  /^(?:create|make|new|build|init|connect|open|from|with|default$)|handler|auth|cred|config|transport|provider|client$/i;
const MOST_MAKERS = 8;

export class Makers {
  private readonly pools = new Map<ts.Type, Found[]>();

  constructor(private readonly loaded: Loaded) {}

  /** `taker` is the declaration that asks for it, whose file's imports are searched if the package has no maker. */
  of(wanted: ts.Type, taker: ts.Node | undefined): Found[] {
    const { checker, exports } = this.loaded;
    const needed = wanted.getProperties().filter((one) => !isOptional(one) && !one.name.startsWith("__@"));
    const fits = ({ product }: Found): boolean =>
      kindOf(product) === kindOf(wanted) ||
      (needed.length > 0 &&
        needed.every(({ name }) => product.getProperty(name)) &&
        checker.isTypeAssignableTo(product, wanted));
    let found = this.pool(exports).filter(fits);
    for (const [module, type] of found.length > 0 ? [] : this.importsOf(taker))
      found = [...found, ...this.pool(type, module).filter(fits)];
    const rank = ({ product, kind }: Found): number =>
      Number(kindOf(product) !== kindOf(wanted)) * 2 + Number(kind === "class");
    return found.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_MAKERS);
  }

  private importsOf(taker: ts.Node | undefined): [string, ts.Type][] {
    const { checker } = this.loaded;
    return (taker?.getSourceFile().statements ?? []).flatMap((statement): [string, ts.Type][] => {
      const from = ts.isImportDeclaration(statement) ? statement.moduleSpecifier : undefined;
      if (!from || !ts.isStringLiteral(from) || /^[./#]/.test(from.text)) return [];
      const symbol = checker.getSymbolAtLocation(from);
      if (!symbol || isPlatform(symbol)) return [];
      const assigned = symbol.exports?.get(ts.InternalSymbolName.ExportEquals);
      return [[from.text, checker.getTypeOfSymbol(assigned ?? symbol)]];
    });
  }

  private pool(exports: ts.Type, module?: string): Found[] {
    const known = this.pools.get(exports);
    if (known) return known;
    const { checker } = this.loaded;
    const found: Found[] = [];
    const add = (kind: Found["kind"], exportPath: string[], signatures: readonly ts.Signature[]): void => {
      for (const signature of signatures.filter(isCallableFromOutside)) {
        const returned = signature.getReturnType();
        const product = isThenable(returned) ? (checker.getAwaitedType(returned) ?? returned) : returned;
        found.push({ module, exportPath, kind, signature, product });
      }
    };
    const visit = (type: ts.Type, path: string[]): void => {
      const constructors = type.getConstructSignatures();
      add("class", path, constructors);
      if (MAKES.test(path.at(-1) ?? "default")) add("factory", path, type.getCallSignatures());
      const isNamespace = (type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.ValueModule;
      if (path.length > 1 || (path.length === 1 && !isNamespace && constructors.length === 0)) return;
      for (const member of type.getProperties()) {
        if (!isHidden(member) && member.name !== "prototype")
          visit(checker.getTypeOfSymbol(member), [...path, member.name]);
      }
    };
    visit(exports, []);
    this.pools.set(exports, found);
    return found;
  }
}

/** Some SDKs are handed the platform's own classes, so as to run anywhere. */
export function platformClass(name: string, type: ts.Type, checker: ts.TypeChecker): PlatformClass | undefined {
  const classes = branches(type, checker).filter((one) => one.getConstructSignatures().length > 0);
  const names = classes.length > 0 ? [name, ...[type, ...classes].map(typeName)].join() : "";
  return /form_?data/i.test(names) ? "FormData" : /web_?socket/i.test(names) ? "WebSocket" : undefined;
}

function isCallableFromOutside({ declaration }: ts.Signature): boolean {
  if (!declaration) return true;
  const isAbstract =
    ts.isConstructorDeclaration(declaration) &&
    ts.getCombinedModifierFlags(declaration.parent) & ts.ModifierFlags.Abstract;
  return !isAbstract && !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);
}
