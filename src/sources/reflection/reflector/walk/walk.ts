import { ts } from "ts-morph";
import type { Skipped } from "../../../../catalog/reflected.js";
import { startsWithWriteVerb } from "../../../../safety/effect-words.js";
import { withoutStaleMethods } from "../implementation/stale-types.js";
import type { Loaded } from "../loading/load.js";
import { branches, isThenable, kindOf } from "../types/inspect.js";
import { parameterLists } from "../types/parameters.js";
import { assignedLabel, declaredName } from "./candidates.js";
import type { Choice } from "./choose-clients.js";
import { MACHINERY } from "./internals.js";
import type { Member, Members } from "./members.js";
import type { Found, Hop, Place } from "./place.js";
import { Places } from "./places.js";
import { memberSkipReason, withoutLocalMethods } from "./skip-rules.js";
import { foldTwins } from "./twins.js";

export interface Walked {
  found: Found[];
  skipped: Skipped[];
}

/** What such a method promises is a handle, as with `getCollection(name)`, even if it carries some data too. */
const OPENS_HANDLE = /^(?:get|open|use)[A-Z]/;
/** A module with fewer functions than this is mostly about what its main function returns, as a date library is. */
const FEW_FUNCTIONS = 10;
const ANSWER_METHODS = ["pollUntilDone", "getNextPage", "nextPage", "fetchNext", "hasNext", "hasNextPage", "next"];

/** Finds every method that can be reached from the clients and the module, breadth first so that paths are shortest. */
export function walk(loaded: Loaded, choice: Choice): Walked {
  return new Walk(loaded, choice).run();
}

class Walk {
  private readonly found: Found[] = [];
  private readonly skipped: Skipped[] = [];
  private readonly places = new Places(this.skipped);
  private readonly members: Members;
  private readonly checker: ts.TypeChecker;

  constructor(
    private readonly loaded: Loaded,
    private readonly choice: Choice,
  ) {
    this.members = choice.members;
    this.checker = loaded.checker;
  }

  run(): Walked {
    const { chosen, explicit } = this.choice;
    for (const { instance, name } of chosen)
      this.places.addRoot(instance, chosen.length > 1 ? name.split(".") : [], [], name);
    this.drain();
    for (const { instance, name } of this.choice.dependants ?? [])
      this.places.addRoot(instance, name.split("."), [], name);
    this.drain();
    if (!explicit) this.addModule();
    this.drain();
    const found = withoutLocalMethods(foldTwins(this.found, this.skipped, this.checker), this.skipped, this.checker);
    return { found: withoutStaleMethods(found, this.skipped, this.loaded.location), skipped: this.skipped };
  }

  private drain(): void {
    for (let place = this.places.next(); place; place = this.places.next()) {
      for (const member of this.members.of(place.type)) this.visit(place, member);
    }
  }

  /** The module's own functions. A default export is the module's main thing, so `default` is left out of paths. */
  private addModule(): void {
    const { exports, assignedName } = this.loaded;
    const main = this.members.of(exports).find(({ name }) => name === "default");
    if (this.isClient(exports)) return;
    const root = this.places.addRoot(exports, [], []);
    if (assignedName !== undefined) this.addMainFunction(root, exports, assignedLabel(this.loaded), []);
    if (!main || this.isClient(main.type) || main.type.getConstructSignatures().length > 0) return;
    const hops = [{ get: "default" }];
    this.addMainFunction(root, main.type, declaredName(main.symbol, this.checker) ?? "default", hops, main.symbol);
    if (this.members.holder(main.type)) this.places.addRoot(main.type, [], hops);
  }

  private addMainFunction(root: Place, type: ts.Type, name: string, hops: Hop[], symbol?: ts.Symbol): void {
    const signatures = type.getCallSignatures();
    const [first] = signatures;
    if (
      !first ||
      name.startsWith("_") ||
      this.isClient(type) ||
      this.members.of(root.type).some((member) => member.name === name && name !== "default")
    )
      return;
    const call = [...hops, { call: signatures, name }];
    this.found.push({
      place: root,
      name,
      twins: [],
      symbol,
      type,
      hops: call,
      signatures,
      sync: this.isSync(signatures),
    });
    const made = this.members.holder(first.getReturnType());
    if (made && this.members.hasMethods(made) && this.members.api(type).length < FEW_FUNCTIONS) {
      this.places.add(root, name, made, call, ["main"]);
    }
  }

  private visit(place: Place, member: Member): void {
    const onModule = place.client === undefined;
    if (onModule && member.name === "default") return;
    const path = [...place.path, member.name].join(".");
    if (member.type.getConstructSignatures().length > 0 && member.signatures.length === 0)
      return this.visitClass(place, member);
    if (onModule && this.isClient(member.type)) return;
    if (member.symbol.flags & ts.SymbolFlags.GetAccessor && isThenable(member.type) && !member.internal)
      return this.visitGetter(place, member, path);
    if (member.signatures.length === 0 && !this.isResource(member.type)) return;
    if (place.callable && !member.signatures.some((signature) => this.members.answersLater(signature))) return;
    const reason = memberSkipReason(place, member, this.members, this.checker) ?? this.besideClient(place, member);
    if (reason) return void this.skipped.push({ path, reason });

    const deprecated = member.symbol.declarations?.some((declaration) => ts.getJSDocDeprecatedTag(declaration));
    const hops = [...place.hops, { get: member.name, deprecated }];
    const leads = new Map(member.signatures.map((signature) => [signature, this.subClient(signature, place)]));
    const final = member.signatures.filter((signature) => !leads.get(signature));
    if (final.length > 0) {
      const { name, symbol, type } = member;
      this.found.push({
        place,
        name,
        twins: [],
        symbol,
        type,
        hops: [...hops, { call: final, name }],
        signatures: final,
        sync: this.isSync(final),
      });
      this.addHandle(place, member, hops);
    }
    const resource = this.isResource(member.type)
      ? this.places.add(place, member.name, member.type, hops, [], final.length > 0)
      : undefined;
    // A resource that is already known has had its call walked too.
    if (resource === "known") return;
    for (const [made, signatures] of byProduct(leads)) {
      const call = [...hops, { call: signatures, name: member.name }];
      if (resource) this.places.add(resource, undefined, made, call, this.needs(signatures));
      else this.places.add(place, member.name, made, call, this.needs(signatures));
    }
  }

  /** A property that fetches when it is read, as `client.viewer` does, is a method without arguments. */
  private visitGetter(place: Place, { name, symbol, type }: Member, path: string): void {
    const declaration = symbol.declarations?.find(ts.isGetAccessor);
    const signature = declaration && this.checker.getSignatureFromDeclaration(declaration);
    const answers = branches(this.checker.getAwaitedType(type) ?? type, this.checker);
    // `ready` promises nothing, and `connection` a part of the client.
    const isData = answers.length > 0 && !MACHINERY.has(name) && !answers.some((one) => this.isLive(one, place));
    if (!signature || !isData || place.client === undefined)
      return void this.skipped.push({ path, reason: "a promise of the client's own state" });
    const signatures = [signature];
    const hops: Hop[] = [...place.hops, { get: name, fetches: true }, { call: signatures, name }];
    this.found.push({ place, name, twins: [], symbol, type, hops, signatures, sync: false });
  }

  private isLive(type: ts.Type, place: Place): boolean {
    if (type === place.type) return true;
    return this.members.holder(type) !== undefined && this.members.dataFields(type) === 0 && this.isResource(type);
  }

  /** A class that is not a client is still an API when it has only static methods, as some generators write them. */
  private visitClass(place: Place, { name, type }: Member): void {
    if (this.isClient(type)) return;
    const instance = type.getConstructSignatures()[0]?.getReturnType();
    const hasInstanceApi = instance !== undefined && this.members.hasMethods(instance);
    if (place.client !== undefined) {
      // On a client, it is a resource whose instances are its models.
      if (this.members.isService(type) && !(instance && this.members.isService(instance)))
        this.places.add(place, name, type, [...place.hops, { get: name }], []);
    } else if (
      !hasInstanceApi &&
      (this.members.isService(type) || (this.choice.chosen.length === 0 && this.members.hasMethods(type)))
    )
      this.places.add(place, name, type, [...place.hops, { get: name }], []);
    else if (hasInstanceApi && this.members.isService(instance) && !this.places.has(instance)) {
      this.skipped.push({ path: [...place.path, name].join("."), reason: "a class that was not chosen as the client" });
    }
  }

  /** Beside a client, a ready-made object or another factory is a second way in, which would get no credential. */
  private besideClient(place: Place, member: Member): string | undefined {
    if (place.client !== undefined || this.choice.chosen.length === 0) return undefined;
    const made =
      member.signatures.length > 0
        ? member.signatures.map((one) => this.members.holder(one.getReturnType()))
        : [member.type];
    const isWayIn =
      made.some((type) => type && this.members.isService(type)) ||
      place.hops.some((hop) => "get" in hop && hop.get === "default");
    if (isWayIn) return "another way to a client";
    return member.signatures.length === 0 ? "an object of helpers beside the client" : undefined;
  }

  private addHandle(place: Place, member: Member, hops: Hop[]): void {
    const returned = member.signatures[0]?.getReturnType();
    if (!returned || startsWithWriteVerb(member.name) || /Or[A-Z]|Page/.test(member.name) || !isThenable(returned))
      return;
    const handle = this.members.holder(this.checker.getAwaitedType(returned) ?? returned);
    // A poller or a page is an answer still arriving. The executor sees those through.
    if (!handle || ANSWER_METHODS.some((name) => handle.getProperty(name))) return;
    const methods = this.members
      .api(handle)
      .filter(({ signatures }) => signatures.some((one) => this.members.answersLater(one)));
    if (methods.length === 0 || this.members.dataFields(handle) > (OPENS_HANDLE.test(member.name) ? methods.length : 1))
      return;
    const call = [...hops, { call: member.signatures, name: member.name }];
    this.places.addUnlessReachable(place, member.name, handle, call, this.needs(member.signatures));
  }

  /** The object that a call returns, where that is a way to more operations rather than an answer. */
  private subClient(signature: ts.Signature, place: Place): ts.Type | undefined {
    const made = this.members.holder(signature.getReturnType());
    if (!made || !this.members.hasMethods(made) || this.members.answersLater(signature)) return undefined;
    const methods = this.members.api(made).filter(({ signatures }) => signatures.length > 0);
    if (this.members.isService(made))
      return place.client !== undefined ||
        !this.isSync(methods.flatMap((one) => one.signatures)) ||
        methods.length === 0
        ? made
        : undefined;
    // Beside methods that answer later, a synchronous object with any data in it is a value, such as an id or a decimal.
    const mostData = this.members.isService(place.type) ? 0 : methods.length;
    return place.client !== undefined && this.members.dataFields(made) <= mostData ? made : undefined;
  }

  private isResource(type: ts.Type): boolean {
    return (
      this.members.holder(type) !== undefined && this.members.api(type).length > 0 && this.members.hasMethods(type)
    );
  }

  private isClient(type: ts.Type): boolean {
    const signatures = [...type.getConstructSignatures(), ...type.getCallSignatures()];
    return [...this.choice.chosen, ...(this.choice.dependants ?? [])].some((client) =>
      signatures.some((one) => client.signatures.includes(one) || one.getReturnType() === client.instance),
    );
  }

  private isSync(signatures: readonly ts.Signature[]): boolean {
    return !signatures.some((signature) => this.members.answersLater(signature));
  }

  private needs([signature]: readonly ts.Signature[]): string[] {
    const [list = []] = signature ? parameterLists(signature, this.checker) : [];
    return list.filter(({ optional }) => !optional).map(({ name }) => name);
  }
}

/** Overloads that return instantiations of one generic class lead to one place. */
function byProduct(leads: Map<ts.Signature, ts.Type | undefined>): [ts.Type, ts.Signature[]][] {
  const groups = new Map<unknown, [ts.Type, ts.Signature[]]>();
  for (const [signature, made] of leads) {
    if (!made) continue;
    const [type, signatures] = groups.get(kindOf(made)) ?? [made, []];
    groups.set(kindOf(made), [type, [...signatures, signature]]);
  }
  return [...groups.values()];
}
