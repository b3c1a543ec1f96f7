import { ts } from "ts-morph";
import type { Loaded } from "../loading/load.js";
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
  private readonly members = new Map<ts.Type, Member[]>();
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

  of(type: ts.Type): Member[] {
    let found = this.members.get(type);
    if (!found) this.members.set(type, (found = type.getProperties().flatMap((symbol) => this.read(symbol))));
    return found;
  }

  /** The members that can be part of the API. */
  api(type: ts.Type): Member[] {
    const isLifecycle = ({ name, signatures }: Member): boolean =>
      LIFECYCLE.has(name) && signatures.length > 0 && signatures.some((one) => one.parameters.length === 0);
    return this.of(type).filter((member) => !member.internal && !NOT_API.has(member.name) && !isLifecycle(member));
  }

  /** The one object type that a value can have, if it is something to walk into rather than data or a result. */
  holder(type: ts.Type): ts.Type | undefined {
    const [only, ...others] = branches(type, this.checker);
    if (!only || others.length > 0 || !isObjectLike(only) || platformName(only)) return undefined;
    return elementOf(only, this.checker) || isError(only) || this.isPending(only) ? undefined : only;
  }

  /** Whether the answer comes by a promise, an async iterator, a stream or a callback. */
  answersLater(signature: ts.Signature): boolean {
    if (branches(signature.getReturnType(), this.checker).some((type) => this.isPending(type))) return true;
    return parameterLists(signature, this.checker).some((list) => callbackOf(list, this.checker));
  }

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

  private isPending(type: ts.Type): boolean {
    if (isThenable(type) || isStream(type)) return true;
    // A database cursor is an answer, though it has methods.
    if (hasMember(type, "hasNext") && hasMember(type, "next")) return true;
    // A resource can be iterable as a convenience; a result has little else to offer.
    return symbolMember(type, "asyncIterator") !== undefined && !hasMember(type, "create");
  }

  private read(symbol: ts.Symbol): Member[] {
    if (isHidden(symbol)) return [];
    const internal = internalReason(symbol, this.builtin);
    if (internal === "") return [];
    const options = branches(this.checker.getTypeOfSymbol(symbol), this.checker);
    const [type] = options;
    if (!type || !isObjectLike(type) || (options.length > 1 && !options.every(isFunction))) return [];
    if (!this.builtin && isFunction(type) && isPlatform(type.getSymbol()) && type.getSymbol()?.name === "fetch")
      return [];
    return [{ name: symbol.name, symbol, type, signatures: type.getCallSignatures(), internal }];
  }

  /** A breadth-first search through properties and returned objects, which remembers the types that led nowhere. */
  private reachability(wanted: (member: Member) => boolean): (type: ts.Type) => boolean {
    const known = new Map<ts.Type, boolean>();
    const barren = new Set<unknown>();
    const search = (start: ts.Type): boolean => {
      const seen = new Map([[kindOf(start), start]]);
      let level = [start];
      for (let depth = 0; depth < MAX_DEPTH && level.length > 0; depth++) {
        if (level.some((type) => known.get(type) ?? this.api(type).some(wanted))) return true;
        level = level
          .flatMap((type) => this.children(type))
          .filter((type) => known.get(type) !== false && !seen.has(kindOf(type)) && seen.set(kindOf(type), type))
          .slice(0, MAX_BREADTH);
      }
      if (level.length === 0) for (const type of seen.values()) known.set(type, false);
      return false;
    };
    return (type) => {
      // Each generic function returns its own instance of a wide interface. One search that found nothing speaks for all.
      const wide = type.getProperties().length > WIDE;
      if (!known.has(type)) known.set(type, !(wide && barren.has(kindOf(type))) && search(type));
      if (wide && !known.get(type)) barren.add(kindOf(type));
      return known.get(type) === true;
    };
  }

  /** The objects one step away: held in a property, or returned at once by a method. */
  children(type: ts.Type): ts.Type[] {
    const returned = (signature: ts.Signature): ts.Type => signature.getReturnType();
    const steps = this.api(type)
      .filter(({ name }) => !STATEFUL.test(name) && !RECONFIGURES.test(name))
      .flatMap((member) =>
        member.type.getConstructSignatures().length > 0 || member.signatures.some((one) => this.answersLater(one))
          ? []
          : [member.type, ...member.signatures.slice(0, 4).map(returned)],
      );
    return [...type.getCallSignatures().map(returned), ...steps].flatMap((step) => {
      const holder = this.holder(step);
      return holder && holder.getProperties().length > 0 ? [holder] : [];
    });
  }
}
