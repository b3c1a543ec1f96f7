import { dirname } from "node:path";
import { ts } from "ts-morph";

import { resolveFile } from "../package/resolve.js";
import { indexSource, textOf, type Definition, type SourceIndex } from "./definitions.js";
import { findImplementation } from "./find-implementation.js";
import { scan, type Scan } from "./scan.js";

/** What a method's source shows that it does. Nothing is run to find out. */
export interface Behaviour {
  verbs: string[];
  route?: string;
  usesFiles: boolean;
  graphql?: "query" | "mutation";
}

const MAX_DEPTH = 5;
const MAX_DEFINITIONS = 24;

/** Shared machinery, which may send requests of its own, for a token say. */
const SHARED = /request|fetch|send|call|auth|token|header|retry/i;

/** A method's twins send the same request, so the first of them whose source shows it speaks for all. */
export function behaviourOf(forms: ts.Symbol[], checker: ts.TypeChecker): Behaviour {
  let usesFiles = false;
  for (const form of forms) {
    const behaviour = follow(form.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(form) : form);
    usesFiles ||= behaviour.usesFiles;
    if (behaviour.verbs.length > 0 || behaviour.graphql) return { ...behaviour, usesFiles };
  }
  return { verbs: [], usesFiles };
}

function follow(symbol: ts.Symbol): Behaviour {
  const start = findImplementation(symbol);
  const behaviour: Behaviour = { verbs: [], usesFiles: false };
  if (!start) return behaviour;

  const documents = [...scan(start.node).graphql];
  if (documents.some((one) => one.startsWith("mutation"))) behaviour.graphql = "mutation";
  else if (documents.some((one) => one === "query *" || one === `query ${symbol.name.toLowerCase()}`))
    behaviour.graphql = "query";

  const seen = new Set([start.node]);
  let level = [start];
  for (let depth = 0; depth < MAX_DEPTH && level.length > 0; depth++) {
    for (const { node, name } of level) {
      const found = scan(node);
      // A shared function's GET may be a default, or the poll after a write. Its other verbs count: they add caution.
      const own =
        depth === 0 ||
        (!found.takesVerb &&
          (name.toLowerCase().includes(symbol.name.toLowerCase()) || (depth === 1 && found.constant)));
      const verbs = [...found.verbs].filter((verb) => own || verb !== "GET");
      behaviour.verbs = [...new Set([...behaviour.verbs, ...verbs])];
      if (verbs.length > 0) behaviour.route ??= found.route;
      behaviour.usesFiles ||= found.usesFiles && depth < 2;
    }
    // Once the request is found, only the resource's other methods can change the picture.
    const wanted = (name: string): boolean => behaviour.verbs.length === 0 || !SHARED.test(name);
    level = level
      .flatMap((definition) =>
        callees(definition, scan(definition.node), symbol.name, wanted, behaviour.verbs.length > 0),
      )
      .filter(({ node }) => !seen.has(node) && seen.size < MAX_DEFINITIONS && seen.add(node));
  }
  return behaviour;
}

function callees(
  from: Definition,
  found: Scan,
  method: string,
  wanted: (name: string) => boolean,
  siblingsOnly: boolean,
): Definition[] {
  const local = [...found.local].filter(wanted).flatMap((name) => {
    const here = (from.file.byName.get(name) ?? []).filter(
      ({ owners }) => owners[0] === from.owners[0] || (!siblingsOnly && owners.length === 0),
    );
    return here.length > 0 || siblingsOnly
      ? here
      : imported(from.file, name).filter(({ owners }) => owners.length === 0);
  });
  if (siblingsOnly) return local;
  // Generated SDKs hand a call down through layers of classes that all have a method of the same name.
  const handedOn = [...found.foreign].filter((name) => name.startsWith(method));
  return [
    ...local,
    ...handedOn.flatMap((name) =>
      sameResource([...(from.file.byName.get(name) ?? []), ...imported(from.file, name, from)], from),
    ),
  ];
}

function coreName(owner: string | undefined): string {
  return (owner ?? "").replace(
    /^(?:Object|Observable|Promise)(?=[A-Z])|(?:RequestFactory|AxiosParamCreator|Fp|Impl)$/g,
    "",
  );
}

function sameResource(definitions: Definition[], from: Definition): Definition[] {
  return definitions.filter(({ owners }) =>
    owners.some((owner) => from.owners.some((own) => coreName(owner) === coreName(own))),
  );
}

const importsByFile = new WeakMap<SourceIndex, string[]>();

/** Definitions of a name in the files that this one imports, and in those that they re-export. */
function imported(file: SourceIndex, name: string, like?: Definition): Definition[] {
  let paths = importsByFile.get(file);
  if (!paths) importsByFile.set(file, (paths = importsOf(file.path, file.imports)));
  const owner = like?.owners.at(-1);
  const named = owner === undefined ? [] : paths.filter((path) => path.includes(`/${coreName(owner)}.`));
  return (named.length > 0 ? named : paths)
    .filter((path) => definedNames(path).has(name))
    .flatMap((path) => indexSource(path).byName.get(name) ?? []);
}

function importsOf(path: string, specifiers: string[]): string[] {
  const direct = specifiers.flatMap((specifier) => resolveFile(specifier, dirname(path), "code") ?? []);
  const reexports = (file: string): string[] =>
    [...textOf(file).matchAll(/(?:export \* from |__exportStar\(require\()["'](\.[^"']+)/g)]
      .slice(0, 40)
      .flatMap((match) => resolveFile(match[1] ?? "", dirname(file), "code") ?? []);
  return [...new Set([...direct, ...direct.flatMap(reexports)])];
}

const namesByFile = new Map<string, Set<string>>();

/** A cheap look at what a file might define, so that most imports are never parsed. */
function definedNames(path: string): Set<string> {
  let names = namesByFile.get(path);
  if (!names) {
    const pattern = /(?:^[ \t]*(?:static |async )*|function\*? |const |var |let |exports\.)([\w$]+)\s*[(=:]/gm;
    namesByFile.set(path, (names = new Set([...textOf(path).matchAll(pattern)].map((match) => match[1] ?? ""))));
  }
  return names;
}
