import { ts } from "ts-morph";
import type { Part, Recipe } from "../../../../catalog/blueprint.js";
import { words } from "../../../../text/words.js";
import type { Loaded } from "../loading/load.js";
import {
  branches,
  elementOf,
  isFunction,
  isHidden,
  isObjectLike,
  isOptional,
  isThenable,
  isUntyped,
  kindOf,
  platformName,
} from "../types/inspect.js";
import { parameterLists } from "../types/parameters.js";
import type { Candidate } from "./candidates.js";
import { lifeOf } from "./client-spec.js";
import { Makers, platformClass } from "./makers.js";

/** An optional part below the top is kept only if its name, or one inside it, could bear on connecting. */
const CONNECTS =
  /key|token|secret|pass|auth|cred|bearer|jwt|user|email|login|client_id|url|uri|host|endpoint|base|server|domain|port|protocol|environment|retr|attempts/;
const WORTH_MAKING =
  /auth|cred|config|client|token|server|transport|security|provider|session|signer|connection|adapter/;
/** These have addresses and secrets of their own, which are not the service's. */
const ASIDE = /proxy|agent|tls|ssl|logg|cache|storage|telemetry|webhook|limiter|fetch|axios|sentinel/;
const HEADERS = /^(?:(?:default|base|custom|extra|additional)_)?headers$/;
/** What an options object may take, where the types do not say. */
const GUESSES = "apiKey token accessToken username password clientId clientSecret baseUrl baseURL host url endpoint";
const [MOST_DEPTH, MOST_SHAPES, MOST_PARTS] = [7, 8, 4000];

interface Place {
  depth: number;
  /** The types that are being described, none of which can be a part of itself. */
  within: unknown[];
  taker?: ts.Node;
}

/** Describes how each client can be made. Clients of one shape share a blueprint. */
export class Blueprints {
  readonly all: Recipe[][] = [];
  private readonly numbers = new Map<string, number>();
  private readonly makers: Makers;
  private readonly checker: ts.TypeChecker;
  private readonly known = new Map<ts.Type, Map<string, Part>>();
  private budget = 0;

  constructor(loaded: Loaded) {
    this.checker = loaded.checker;
    this.makers = new Makers(loaded);
  }

  add(client: Candidate, candidates: Candidate[]): number {
    this.budget = MOST_PARTS;
    const place = { depth: 0, within: [kindOf(client.instance)] };
    const others = candidates.filter(
      (one) => one !== client && !one.through && one.obvious && kindOf(one.instance) === kindOf(client.instance),
    );
    const recipes = [
      ...client.signatures.flatMap((signature) => this.recipes(signature, client.instance, place)),
      ...others.flatMap(({ signatures, instance, exportPath, kind }) =>
        signatures.flatMap((one) => this.recipes(one, instance, place, { exportPath, kind })),
      ),
    ];
    const text = JSON.stringify(recipes);
    const number = this.numbers.get(text) ?? this.all.push(recipes) - 1;
    this.numbers.set(text, number);
    return number;
  }

  private recipes(signature: ts.Signature, product: ts.Type, outer: Place, maker?: Recipe["maker"]): Recipe[] {
    const place = { ...outer, taker: signature.declaration };
    const setters = this.setters(product);
    return parameterLists(signature, this.checker).map((list) => ({
      maker,
      parameters: list.map(({ name, type, optional }) => this.parameter(name, type, optional, place)),
      setters: setters.length > 0 ? setters : undefined,
    }));
  }

  /** A generated SDK has hundreds of classes that take the same thing. */
  private parameter(name: string, type: ts.Type, optional: boolean, place: Place): Part {
    const byName = this.known.get(type) ?? new Map<string, Part>();
    const key = `${name} ${optional} ${place.depth}`;
    const part = byName.get(key) ?? this.part(name, type, optional, place, true);
    this.known.set(type, byName.set(key, part));
    return part;
  }

  private part(name: string, type: ts.Type, optional: boolean, place: Place, isParameter = false): Part {
    const { checker } = this;
    const label = words(name).join("_");
    const part: Part = { name, optional: optional || undefined };
    const all = branches(type, checker);
    const [first] = all;
    if (first?.isStringLiteral() && all.length === 1) return { ...part, literal: first.value };
    if (first && /hosts$/.test(label) && platformName(first) === "Set") return { ...part, hosts: true };
    const scalars = [...new Set(all.flatMap(scalarOf))];
    if (scalars.length > 0) part.scalars = scalars;
    part.platform = platformClass(name, type, checker);
    if ((optional && ASIDE.test(label)) || place.depth > MOST_DEPTH || this.budget-- < 0) return part;
    part.supplier = all.map((one) => this.supplier(one)).find(Boolean);
    if (HEADERS.test(label))
      return { ...part, shapes: [[{ name: "Authorization", optional: true, scalars: ["string"] }]] };

    const element = first && all.length === 1 ? elementOf(first, checker) : undefined;
    if (element && /auth|handler|cred/.test(label)) return { ...this.part(name, element, optional, place), list: true };
    const objects = all
      .filter((one) => isObjectLike(one) && !isFunction(one) && !platformName(one) && !elementOf(one, checker))
      .filter((one) => !place.within.includes(kindOf(one)) && one.getConstructSignatures().length === 0)
      .slice(0, MOST_SHAPES);
    const isOpen = all.some(
      (one) => isUntyped(one) || (isObjectLike(one) && one.getProperties().length === 0 && !isFunction(one)),
    );
    if (isParameter && isOpen && /opt|conf|setting|param|arg/.test(label)) {
      return {
        name,
        optional: part.optional,
        shapes: [GUESSES.split(" ").map((one) => ({ name: one, optional: true, scalars: ["string"] }))],
      };
    }
    for (const object of objects) {
      const inside = { ...place, depth: place.depth + 1, within: [...place.within, kindOf(object)] };
      const methods = object
        .getProperties()
        .filter((one) => !isOptional(one) && isFunction(checker.getTypeOfSymbol(one)));
      const isClass = ((object.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Class) !== 0;
      if ((isClass || methods.length > 0) && (!optional || WORTH_MAKING.test(label))) {
        for (const { signature, product, ...found } of this.makers.of(object, place.taker)) {
          const maker = { ...found, ...lifeOf(product, checker) };
          (part.recipes ??= []).push(...this.recipes(signature, product, inside, maker));
        }
      }
      const isSupplied = (method: ts.Symbol): boolean =>
        branches(checker.getTypeOfSymbol(method), checker).some((one) => this.supplier(one));
      if (isClass ? methods.length > 0 || part.recipes : !methods.every(isSupplied)) continue;
      const shape = object
        .getProperties()
        .filter((one) => !isHidden(one))
        .map((one) => this.part(one.name, checker.getTypeOfSymbol(one), isOptional(one), inside))
        .filter((one) => isParameter || /^retr/.test(label) || bears(one));
      if (shape.length > 0 || !optional) (part.shapes ??= []).push(shape);
    }
    return part;
  }

  private supplier(type: ts.Type): Part["supplier"] {
    const { checker } = this;
    const isText = (one: ts.Type): boolean =>
      branches(one, checker).some((branch) => {
        const value = isThenable(branch) ? (checker.getAwaitedType(branch) ?? branch) : branch;
        return branches(value, checker).some(({ flags }) => flags & ts.TypeFlags.String);
      });
    for (const signature of type.getCallSignatures()) {
      const [first] = signature.parameters;
      const takes = first && checker.getNonNullableType(checker.getTypeOfSymbol(first));
      if (isText(signature.getReturnType())) return takes && isText(takes) ? "by name" : "returns";
      const given = takes?.getCallSignatures()[0]?.parameters[1];
      if (given && isText(checker.getTypeOfSymbol(given))) return "calls back";
    }
    return undefined;
  }

  private setters(product: ts.Type): Part[] {
    const { checker } = this;
    return product.getProperties().flatMap((symbol): Part[] => {
      if (!/^set[A-Z]/.test(symbol.name) || isHidden(symbol)) return [];
      const [signature] = checker.getTypeOfSymbol(symbol).getCallSignatures();
      // One that answers later is an operation of the service.
      if (!signature || isThenable(signature.getReturnType())) return [];
      const [[value, ...others] = []] = parameterLists(signature, checker);
      if (!value || others.length > 0 || !branches(value.type, checker).flatMap(scalarOf).includes("string")) return [];
      return [{ name: symbol.name.slice(3), method: symbol.name, optional: true, scalars: ["string"] }];
    });
  }
}

function scalarOf(type: ts.Type): NonNullable<Part["scalars"]> {
  const flags = type.isIntersection() ? type.types.reduce((all, part) => all | part.flags, 0) : type.flags;
  if (flags & ts.TypeFlags.StringLike || isUntyped(type)) return ["string"];
  return flags & ts.TypeFlags.NumberLike ? ["number"] : flags & ts.TypeFlags.BooleanLike ? ["boolean"] : [];
}

function bears({ name, optional, literal, platform, scalars, supplier, shapes, recipes }: Part): boolean {
  if (!optional || literal !== undefined || platform || recipes || shapes) return true;
  return (scalars ?? supplier) !== undefined && CONNECTS.test(words(name).join("_"));
}
