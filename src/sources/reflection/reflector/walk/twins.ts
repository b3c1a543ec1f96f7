import { ts } from "ts-morph";
import type { Skipped } from "../../../../catalog/reflected.js";
import { basesOf, kindOf, typeName } from "../types/inspect.js";
import type { Found, Place } from "./place.js";

/** A rule gives the name of the method that this one repeats in another form. */
type TwinRule = (method: Found, checker: ts.TypeChecker, siblings: Map<string, Found>) => string | undefined;

const lowerFirst = (name: string): string => name.charAt(0).toLowerCase() + name.slice(1);

const TWIN_RULES: Record<string, TwinRule> = {
  "the same call with its HTTP envelope, or awaited": ({ name }) =>
    /^(.+?)(?:WithH(?:ttp|TTP)Info|WithResponse|WithRawResponse|WithResponseInfo|AndWait|Async|Sync|Promise)$/.exec(
      name,
    )?.[1],
  "the same call, answered as bytes": ({ name }) => /^([a-z_]+)Buffer$/.exec(name)?.[1],
  "the same call, answered as a raw response": ({ name, signatures }, checker) => {
    const returned = signatures[0] && checker.getAwaitedType(signatures[0].getReturnType());
    return returned && typeName(returned) === "ApiResponse" ? /^(.+)Raw$/.exec(name)?.[1] : undefined;
  },
  "the same listing, as an iterator or a stream": ({ name }) => {
    const base =
      /^paginate([A-Z].*)$/.exec(name)?.[1] ??
      /^((?:get|list|search)\w*s|\w?scan)(?:Buffer)?(?:Stream|Iterator|WithPagination)$/.exec(name)?.[1];
    return base && lowerFirst(base);
  },
  "one page or one item of a listing": ({ name }) => (/^(?:page|each)$/.test(name) ? "list" : undefined),
  "the same command in capitals": ({ name }, _, siblings) =>
    /^[A-Z_-]+$/.test(name)
      ? [...siblings.keys()].find((other) => other !== name && other.toUpperCase() === name.replaceAll(/[_-]/g, ""))
      : undefined,
  "assigned from a sibling": ({ symbol, type }, _, siblings) => {
    const parent = symbol?.valueDeclaration?.parent;
    const source =
      parent && ts.isBinaryExpression(parent) && ts.isPropertyAccessExpression(parent.right)
        ? parent.right.name.text
        : "";
    return siblings.get(source)?.type === type ? source : undefined;
  },
  "another name for the same function": ({ name, type }) => {
    const symbol = type.getSymbol();
    return symbol && symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Method) && symbol.name !== name
      ? symbol.name
      : undefined;
  },
};

/** Leaves one method per capability. The others' names stay as its aliases, so a deny pattern on them still holds. */
export function foldTwins(found: Found[], skipped: Skipped[], checker: ts.TypeChecker): Found[] {
  const byPlace = new Map<Place, Map<string, Found>>();
  for (const method of found)
    byPlace.set(method.place, (byPlace.get(method.place) ?? new Map<string, Found>()).set(method.name, method));

  const called = [...byPlace.keys()].filter(({ hops }) => hops.slice(-1).some((hop) => "call" in hop));
  const bases = new Map(called.map((place) => [place, called.find((other) => isBaseSibling(other, place))]));

  const originalOf = (method: Found, seen: Found[]): Found => {
    for (const rule of Object.values(TWIN_RULES)) {
      const siblings = byPlace.get(method.place);
      const other = siblings?.get(rule(method, checker, siblings) ?? "");
      if (other && other !== method && !seen.includes(other)) return originalOf(other, [...seen, method]);
    }
    const base = bases.get(method.place);
    const inherited = base && byPlace.get(base)?.get(method.name);
    return inherited && inherited.symbol === method.symbol ? originalOf(inherited, [...seen, method]) : method;
  };

  const kept = found.filter((method) => {
    const original = originalOf(method, []);
    if (original !== method) original.twins.push(method);
    return original === method;
  });
  return kept.filter((method) => {
    const reason = helperReason(method);
    if (reason) skipped.push({ path: [...method.place.path, method.name].join("."), reason });
    return !reason;
  });
}

/** `getBlockBlobClient(name)` returns a subclass of what `getBlobClient(name)` does, for the same blob. */
function isBaseSibling(base: Place, place: Place): boolean {
  return (
    base.parent === place.parent &&
    base.bound.length > 0 &&
    base.bound.join() === place.bound.join() &&
    basesOf(place.type).includes(kindOf(base.type))
  );
}

function helperReason({ name, signatures }: Found): string | undefined {
  const first = signatures[0]?.parameters[0]?.name ?? "";
  if (/^(?:get|fetch|list)\w*(?:Page|Next)/.test(name) && /url|link/i.test(first))
    return "fetches a page by its URL; the listing pages by itself";
  const second = signatures[0]?.parameters.map((parameter) => parameter.name).join() ?? "";
  if (/^wait(?:Until|For)[A-Z]/.test(name) && /waiterConfig|^params,input$/.test(second))
    return "polls another operation";
  return /^paginate[A-Z]/.test(name) && first === "config" ? "pages another operation" : undefined;
}
