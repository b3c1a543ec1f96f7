// Where an SDK does not speak HTTP, nothing can check its requests, so the source of each step of a read is searched.
import { ts } from "ts-morph";
import {
  changesSchema,
  changesState,
  documentsCreation,
  releasingMethod,
  SCHEMA_TEXT,
  type SeenCall,
} from "../../../../safety/effect-rules/unseen-writes.js";
import { existingOnlyOption } from "../inputs/existing-only.js";
import { isThenable } from "../types/inspect.js";
import type { Hop } from "../walk/place.js";
import type { Definition } from "./definitions.js";
import { findImplementation, packageRoot } from "./find-implementation.js";
import { PackageDefinitions } from "./package-definitions.js";
import { codeOf, runningCalls, type RunningCall } from "./running-calls.js";

type Call = Extract<Hop, { call: unknown }>;
type Sign = (call: SeenCall) => string | undefined;

const MAX_DEPTH = 6;
const MAX_DEFINITIONS = 40;
/** A name that more classes than this define says nothing of which one is called. */
const MAX_OWNERS = 4;
/** Built-in objects have these too. */
const COMMON =
  /^(?:get|set|add|has|delete|push|find|filter|map|keys|values|then|catch|call|apply|bind|resolve|all|on|emit|toString|from|join)$/;

export class UnseenWrites {
  private readonly packages = new Map<string, { definitions: PackageDefinitions; hasSchema: boolean }>();
  private readonly steps = new Map<Call, string | undefined>();

  constructor(private readonly checker: ts.TypeChecker) {}

  /** Why a chain changes something or leaves something open, as a clause. */
  in(hops: Hop[]): string | undefined {
    const calls = hops.filter((hop) => "call" in hop);
    for (const step of calls.slice(0, -1)) {
      if (!this.steps.has(step)) this.steps.set(step, this.inStep(step));
      const reason = this.steps.get(step);
      if (reason) return `the step ${step.name} ${reason}`;
    }
    const last = calls.at(-1);
    const reason = last && this.inSource(last, changesSchema);
    return reason && `its source ${reason}`;
  }

  private inStep(step: Call): string | undefined {
    const { checker } = this;
    const [signature] = step.call;
    if (!signature) return undefined;
    const returned = signature.getReturnType();
    const made = isThenable(returned) ? checker.getAwaitedType(returned) : undefined;
    const methods = made?.getProperties().filter((one) => {
      const signatures = checker.getTypeOfSymbol(one).getCallSignatures();
      return signatures.some(({ declaration }) => declaration && declaration.parameters.length === 0);
    });
    const release = releasingMethod(methods?.map(({ name }) => name) ?? []);
    if (release) return `opens something that is held until its ${release}()`;
    if (step.call.every((one) => existingOnlyOption(one, checker))) return undefined;
    const docs = ts.displayPartsToString(this.symbolOf(step)?.getDocumentationComment(checker));
    // "Creates a reference" is what most synchronous steps say of themselves.
    if (made && documentsCreation(docs)) return "creates what is missing";
    return this.inSource(step, changesState);
  }

  private symbolOf({ call: [signature] }: Call): ts.Symbol | undefined {
    const declaration = signature?.declaration;
    // `kv: (name) => …` has its name on the property that holds it.
    const holder = declaration?.parent;
    const isHeld = holder && (ts.isPropertySignature(holder) || ts.isPropertyDeclaration(holder));
    const name = isHeld ? holder.name : ts.getNameOfDeclaration(declaration);
    return name && this.checker.getSymbolAtLocation(name);
  }

  private inSource(call: Call, sign: Sign): string | undefined {
    const symbol = this.symbolOf(call);
    const file = symbol?.declarations?.[0]?.getSourceFile().fileName;
    const root = file && packageRoot(file);
    if (!symbol || !root) return undefined;
    const { definitions, hasSchema } = this.packageAt(root);
    if (sign === changesSchema && !hasSchema) return undefined;
    const exact = findImplementation(symbol);
    return search(exact && codeOf(exact.node) ? [exact] : namesakes(symbol, definitions), sign, definitions);
  }

  private packageAt(root: string): { definitions: PackageDefinitions; hasSchema: boolean } {
    let known = this.packages.get(root);
    if (!known) {
      const definitions = new PackageDefinitions(root);
      this.packages.set(root, (known = { definitions, hasSchema: definitions.mentions(SCHEMA_TEXT) }));
    }
    return known;
  }
}

/** The methods of the same name: of the class named like the declaration's interface, or else of the only one. */
function namesakes(symbol: ts.Symbol, definitions: PackageDefinitions): Definition[] {
  const holder = symbol.declarations?.[0]?.parent;
  const declared = holder && (ts.isInterfaceDeclaration(holder) || ts.isClassLike(holder)) && holder.name?.text;
  const all = definitions.named(symbol.name).filter(({ node }) => codeOf(node));
  const alike = all.filter(({ owners: [owner] }) => declared && owner?.startsWith(declared));
  return alike.length > 0 ? alike : ownerCount(all) === 1 ? all : [];
}

function search(start: Definition[], sign: Sign, definitions: PackageDefinitions): string | undefined {
  const seen = new Set(start.map(({ node }) => node));
  let level = start;
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    const next: Definition[] = [];
    for (const from of level) {
      for (const call of runningCalls(from.node)) {
        const targets = targetsOf(call, from, definitions);
        // The package's own `create` may only build an object, so it is judged by what it goes on to do.
        const judged = call.on === "new" || (call.on !== "object" && targets.length > 0) ? { ...call, name: "" } : call;
        const reason = call.name.endsWith("Error") ? undefined : sign(judged);
        if (reason) return reason;
        next.push(...targets.filter(({ node }) => !seen.has(node) && seen.size < MAX_DEFINITIONS && seen.add(node)));
      }
    }
    level = next;
  }
  return undefined;
}

function targetsOf({ name, on, holder, waited }: RunningCall, from: Definition, all: PackageDefinitions): Definition[] {
  if (name === "" || (on === "object" && (!waited || COMMON.test(name)))) return [];
  const own = from.owners[0] ?? from.name;
  const fits = ({ node, owners: [owner] }: Definition): boolean => {
    if (!codeOf(node)) return false;
    if (on === "this") return owner === own || (owner !== undefined && owner === from.file.bases.get(own));
    if (on === "class") return owner === holder;
    return on === "object" || owner === undefined || (!ts.isMethodDeclaration(node) && from.owners.includes(owner));
  };
  const near = (from.file.byName.get(name) ?? []).filter((one) => one.node !== from.node && fits(one));
  const found = near.length > 0 ? near : all.named(name).filter(fits);
  return ownerCount(found) <= MAX_OWNERS ? found : [];
}

function ownerCount(definitions: Definition[]): number {
  return new Set(definitions.map(({ owners: [owner] }) => owner)).size;
}
