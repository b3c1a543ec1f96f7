// Finds the definitions that a function calls, by name and with no type checker.
import { dirname } from "node:path";
import { words } from "../../../../text/words.js";
import { resolveFile } from "../loading/resolve.js";
import { definitionsIn, textOf, type Definition, type SourceIndex } from "./definitions.js";
import { scan } from "./scan.js";

const TRANSPORT_WORD =
  /^(?:fetch|send|call|post|put|make|do|api|http|raw|json|rpc|command|query|graphql|with|timeout|internal)$/;
/** Maps, sets and arrays have these too. */
const COLLECTION_METHOD =
  /^(?:get|set|add|has|delete|clear|push|pop|shift|find|filter|map|keys|values|entries|replace|update)$/;

/** Shared machinery, which may send requests of its own, for a token say. */
export function isShared(name: string): boolean {
  return /request|auth|token|header|retry/i.test(name) || words(name).every((word) => TRANSPORT_WORD.test(word));
}

/** Once the request is found, shared machinery and the layers below can no longer change the picture. */
export function callees(from: Definition, method: string, requestFound: boolean): Definition[] {
  const { local, held, foreign } = scan(from.node);
  const near = [...local].filter((name) => !requestFound || !isShared(name)).flatMap((name) => inScope(name, from));
  const helpers = held
    .filter(({ name }) => !isShared(name))
    .flatMap(({ holder, name }) => onHolder(holder, name, from));
  if (requestFound) return [...near, ...helpers];
  // Generated SDKs hand a call down through layers of classes that all have a method of the same name.
  const handedOn = [...foreign]
    .filter((name) => name.startsWith(method))
    .flatMap((name) => sameResource([...(from.file.byName.get(name) ?? []), ...imported(from.file, name, from)], from));
  return [...near, ...handedOn, ...(handedOn.length > 0 ? [] : helpers)];
}

/** A sibling, a function of an enclosing scope, an inherited method, or an imported function. */
function inScope(name: string, from: Definition): Definition[] {
  const inFile = from.file.byName.get(name) ?? [];
  const visible = inFile.filter(({ owners: [owner] }) => owner === undefined || from.owners.includes(owner));
  if (visible.length > 0) return visible;
  const base = isShared(name) ? undefined : from.file.bases.get(from.owners[0] ?? "");
  return [...inFile, ...imported(from.file, name)].filter(
    ({ owners: [owner] }) => owner === undefined || owner === base,
  );
}

/** The method of another class: the class that the holder is named after, or else the only one that has it. */
function onHolder(holder: string, name: string, from: Definition): Definition[] {
  const others = [...(from.file.byName.get(name) ?? []), ...imported(from.file, name)].filter(
    ({ owners: [owner] }) => owner !== undefined && owner !== from.owners[0],
  );
  const key = words(holder).join("");
  const named = others.filter(({ owners: [owner = ""] }) => key !== "" && owner.toLowerCase().startsWith(key));
  if (named.length === 1) return named;
  return others.length === 1 && !COLLECTION_METHOD.test(name) ? others : [];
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
  const stem = owner === undefined ? undefined : `/${coreName(owner)}.`;
  const named = stem === undefined ? [] : paths.filter((path) => path.includes(stem));
  return (named.length > 0 ? named : paths)
    .filter((path) => definedNames(path).has(name))
    .flatMap((path) => definitionsIn(path, name));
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
