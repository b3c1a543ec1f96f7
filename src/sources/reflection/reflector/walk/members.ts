import { ts } from "ts-morph";
import type { Loaded } from "../loading/load.js";
import { remembered } from "../remembered.js";
import {
  branches,
  elementOf,
  hasMember,
  isError,
  isFunction,
  isHidden,
  isObjectLike,
  isPlatform,
  isStream,
  isThenable,
  isUntyped,
  kindOf,
  memberCount,
  platformName,
  symbolMember,
} from "../types/inspect.js";
import { callbackOf, parameterLists } from "../types/parameters.js";
import { LIFECYCLE, MACHINERY, RECONFIGURES, STATEFUL, internalReason } from "./internals.js";

/** A public property or method that holds an object or a function. */
export interface Member {
  name: string;
  symbol: ts.Symbol;
  type: ts.Type;
  signatures: readonly ts.Signature[];
  /** Set when its name or declaration shows that it is not part of the API. */
  internal?: string;
}

const MAX_DEPTH = 5;
const WIDE = 100;
const MAX_BREADTH = 300;
const NOT_API = new Set([...MACHINERY, "defaults", "withOptions"]);

/** Answers, once per type, what an object holds and whether it is part of an API. */
export class Members {
  private readonly checker: ts.TypeChecker;
  private readonly builtin: boolean;
  /** Whether a method that answers later can be reached from the type. */
  readonly isService = this.reachability((member) =>
    member.signatures.some((signature) => this.answersLater(signature)),
  );
  /** Whether any method can be reached from the type. */
  readonly hasMethods = this.reachability((member) => member.signatures.length > 0);

  constructor({ checker, location }: Loaded) {
    this.checker = checker;
    this.builtin = location.kind === "builtin";
  }

  readonly of = remembered((type: ts.Type): Member[] => type.getProperties().flatMap((symbol) => this.read(symbol)));

  /** The members that can be part of the API. */
  readonly api = remembered((type: ts.Type): Member[] => this.of(type).filter(isApi));

  /** The one object type that a value can have, if it is something to walk into rather than data or a result. */
  readonly holder = remembered((type: ts.Type): ts.Type | undefined => {
    const [only, ...others] = branches(type, this.checker);
    if (!only || others.length > 0 || !isObjectLike(only) || platformName(only)) return undefined;
    return elementOf(only, this.checker) || isError(only) || this.isPending(only) ? undefined : only;
  });

  /** Whether the answer comes by a promise, an async iterator, a stream or a callback. */
  readonly answersLater = remembered((signature: ts.Signature): boolean => {
    if (this.declaresPromise(signature)) return true;
    if (branches(signature.getReturnType(), this.checker).some((type) => this.isPending(type))) return true;
    return parameterLists(signature, this.checker).some((list) => callbackOf(list, this.checker));
  });

  /** Whether the types show that the answer comes at once. */
  answersNow(signature: ts.Signature): boolean {
    return !isUntyped(signature.getReturnType()) && !this.answersLater(signature);
  }

  /** How many public fields hold data. A model has many; a client has few. */
  dataFields(type: ts.Type): number {
    const holdsMethods = new Set(
      this.of(type)
        .filter((member) => member.signatures.length > 0)
        .map(({ name }) => name),
    );
    return type
      .getProperties()
      .filter((field) => !isHidden(field) && !field.name.startsWith("_") && !holdsMethods.has(field.name)).length;
  }

  /** `Promise<Reply<T>>` is a promise whatever `T` is. The compiler would work out the reply anew for each `T`. */
  private declaresPromise(signature: ts.Signature): boolean {
    const { declaration } = signature;
    if (!declaration || ts.isJSDocSignature(declaration)) return false;
    const isInstance = this.checker.getSignatureFromDeclaration(declaration) !== signature;
    if (!isInstance || !declaration.type || !ts.isTypeReferenceNode(declaration.type)) return false;
    const symbol = this.checker.getSymbolAtLocation(declaration.type.typeName);
    return symbol?.name === "Promise" && isPlatform(symbol);
  }

  private isPending(type: ts.Type): boolean {
    if (isThenable(type) || isStream(type)) return true;
    // A database cursor is an answer, though it has methods.
    if (hasMember(type, "hasNext") && hasMember(type, "next")) return true;
    // A resource can be iterable as a convenience; a result has little else to offer.
    return symbolMember(type, "asyncIterator") !== undefined && !hasMember(type, "create");
  }

  private readonly read = remembered((symbol: ts.Symbol): Member[] => {
    if (isHidden(symbol)) return [];
    const internal = internalReason(symbol, this.builtin);
    if (internal === "") return [];
    const options = branches(this.checker.getTypeOfSymbol(symbol), this.checker);
    const [type] = options;
    if (!type || !isObjectLike(type) || (options.length > 1 && !options.every(isFunction))) return [];
    if (!this.builtin && isFunction(type) && isPlatform(type.getSymbol()) && type.getSymbol()?.name === "fetch")
      return [];
    return [{ name: symbol.name, symbol, type, signatures: type.getCallSignatures(), internal }];
  });

  /** A breadth-first search through properties and returned objects, which remembers the types that led nowhere. */
  private reachability(wanted: (member: Member) => boolean): (type: ts.Type) => boolean {
    const known = new Map<ts.Type, boolean>();
    // Each generic function returns its own instance of a wide interface. One search that found nothing speaks for all.
    const barren = new Set<unknown>();
    const isBarren = (type: ts.Type): boolean => barren.has(kindOf(type)) && isWide(type);
    const settle = (type: ts.Type, found: boolean): void => {
      known.set(type, found);
      if (!found && isWide(type)) barren.add(kindOf(type));
    };
    // The first member mostly settles it, so the others' types are not asked for.
    const offers = (symbols: ts.Symbol[]): boolean =>
      symbols.some((symbol) => this.read(symbol).some((member) => isApi(member) && wanted(member)));
    const search = (start: ts.Type): boolean => {
      let level = wideParts(start);
      const seen = new Map(level.map((type) => [kindOf(type), type]));
      const unread = firstSightings();
      for (let depth = 0; depth < MAX_DEPTH && level.length > 0; depth++) {
        if (level.some((type) => known.get(type) ?? offers(unread(type)))) return true;
        level = level
          .flatMap((type) =>
            this.stepsFrom(
              type,
              unread(type)
                .flatMap((symbol) => this.read(symbol))
                .filter(isApi),
            ),
          )
          .flatMap(wideParts)
          .filter(
            (type) => (known.get(type) ?? !isBarren(type)) && !seen.has(kindOf(type)) && seen.set(kindOf(type), type),
          )
          .slice(0, MAX_BREADTH);
      }
      if (level.length === 0) for (const type of seen.values()) settle(type, false);
      return false;
    };
    return (type) => {
      if (!known.has(type)) settle(type, !wideParts(type).every(isBarren) && search(type));
      return known.get(type) === true;
    };
  }

  /** The objects one step away: held in a property, or returned at once by a method. */
  readonly children = remembered((type: ts.Type): ts.Type[] => this.stepsFrom(type, this.api(type)));

  private stepsFrom(type: ts.Type, api: Member[]): ts.Type[] {
    const returned = (signature: ts.Signature): ts.Type => signature.getReturnType();
    const steps = api
      .filter(({ name }) => !STATEFUL.test(name) && !RECONFIGURES.test(name))
      .flatMap((member) =>
        member.type.getConstructSignatures().length > 0 || member.signatures.some((one) => this.answersLater(one))
          ? []
          : [member.type, ...member.signatures.slice(0, 4).map(returned)],
      );
    return [...type.getCallSignatures().map(returned), ...steps].flatMap((step) => {
      const holder = this.holder(step);
      return holder && memberCount(holder) > 0 ? [holder] : [];
    });
  }
}

function isApi({ name, internal, signatures }: Member): boolean {
  const isLifecycle = LIFECYCLE.has(name) && signatures.some((one) => one.parameters.length === 0);
  return !internal && !NOT_API.has(name) && !isLifecycle;
}

function isWide(type: ts.Type): boolean {
  return memberCount(type) > WIDE;
}

/** An intersection has the methods of its parts. To merge those of wide parts, the compiler compares every overload. */
function wideParts(type: ts.Type): ts.Type[] {
  return type.isIntersection() && type.types.every(isWide) ? type.types : [type];
}

/** Gives a type's members, but for methods that wide interfaces inherit from one base, which only the first of them gets. */
function firstSightings(): (type: ts.Type) => ts.Symbol[] {
  const seen = new Set<ts.Node>();
  return remembered((type: ts.Type) => {
    const all = type.getProperties();
    if (!isWide(type)) return all;
    return all.filter(
      ({ flags, valueDeclaration: node }) =>
        !node || !(flags & ts.SymbolFlags.Method) || (!seen.has(node) && seen.add(node)),
    );
  });
}
