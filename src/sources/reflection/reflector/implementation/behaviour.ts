import { ts } from "ts-morph";
import { startsWithReadVerb, SURE_WRITES, verbFirst } from "../../../../safety/effect-words.js";
import { callees, isShared } from "./callees.js";
import type { Definition } from "./definitions.js";
import { findImplementation } from "./find-implementation.js";
import { scan } from "./scan.js";

/** What a method's source shows that it does. Nothing is run to find out. */
export interface Behaviour {
  verbs: string[];
  route?: string;
  posts: string[];
  getsOrPosts?: boolean;
  writesThrough?: string;
  delegatesReads: boolean;
  steering: string[];
  usesFiles: boolean;
  filePaths: string[];
  makesMethods: boolean;
  graphql?: "query" | "mutation";
}

/** A definition that the method reaches, with the first method named as a write on the way to it. */
type Reached = Definition & { through?: string };

const MAX_DEPTH = 5;
const MAX_DEFINITIONS = 24;

export function unknownBehaviour(): Behaviour {
  return {
    verbs: [],
    posts: [],
    delegatesReads: false,
    steering: [],
    usesFiles: false,
    filePaths: [],
    makesMethods: false,
  };
}

/** A method's twins send the same request, so the first of them whose source shows it speaks for all. */
export function behaviourOf(forms: ts.Symbol[], checker: ts.TypeChecker): Behaviour {
  const seen: Behaviour[] = [];
  for (const form of forms) {
    const behaviour = follow(form.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(form) : form);
    seen.push(behaviour);
    if (behaviour.verbs.length > 0 || behaviour.graphql) break;
  }
  return {
    ...(seen.find(({ verbs, graphql }) => verbs.length > 0 || graphql) ?? seen[0] ?? unknownBehaviour()),
    usesFiles: seen.some(({ usesFiles }) => usesFiles),
    filePaths: seen.flatMap(({ filePaths }) => filePaths),
  };
}

function follow(symbol: ts.Symbol): Behaviour {
  const start = findImplementation(symbol);
  const behaviour = unknownBehaviour();
  if (!start) return behaviour;
  const own = scan(start.node);
  behaviour.steering = [...own.steering];
  behaviour.getsOrPosts = own.getsOrPosts;
  const documents = [...own.graphql];
  if (documents.some((one) => one.startsWith("mutation"))) behaviour.graphql = "mutation";
  else if (documents.some((one) => one === "query *" || one === `query ${symbol.name.toLowerCase()}`))
    behaviour.graphql = "query";

  const seen = new Set([start.node]);
  let level: Reached[] = [start];
  for (let depth = 0; depth < MAX_DEPTH && level.length > 0; depth++) {
    for (const reached of level) absorb(behaviour, reached, depth, symbol.name);
    level = level
      .flatMap((from) =>
        callees(from, symbol.name, behaviour.verbs.length > 0).map((callee) => ({
          ...callee,
          through: from.through ?? (isNamedAsWrite(callee.name) ? callee.name : undefined),
        })),
      )
      .filter(({ node }) => !seen.has(node) && seen.size < MAX_DEFINITIONS && seen.add(node));
  }
  if (behaviour.verbs.includes("POST") && behaviour.posts.length === 0) behaviour.posts = [...own.targets];
  behaviour.delegatesReads = behaviour.verbs.length === 0 && delegatesReads(start);
  return behaviour;
}

function absorb(behaviour: Behaviour, { node, name, through }: Reached, depth: number, method: string): void {
  const found = scan(node);
  // A shared function's GET may be a default, or the poll after a write. Its other verbs count: they add caution.
  const isLayer = name.toLowerCase().includes(method.toLowerCase()) || (depth === 1 && found.constant);
  const own = depth === 0 || (isLayer && !found.takesVerb);
  const verbs = [...found.verbs].filter((verb) => own || verb !== "GET");
  behaviour.verbs = [...new Set([...behaviour.verbs, ...verbs])];
  behaviour.posts.push(...found.posts);
  if (verbs.length > 0) behaviour.route ??= found.route;
  if (verbs.includes("POST")) behaviour.writesThrough ??= through;
  if (verbs.length > 0) behaviour.makesMethods ||= found.makesMethods;
  if (depth >= 2) return;
  behaviour.usesFiles ||= found.usesFiles;
  behaviour.filePaths.push(...found.filePaths);
}

/** `sendMessage` is as often the transport of every call as a write of its own. */
function isNamedAsWrite(name: string): boolean {
  const [verb = ""] = verbFirst(name);
  return SURE_WRITES.has(verb) && verb !== "send" && !isShared(name);
}

/** Whether each method that it calls on its own object is a read by name and by verb, as in a loop that polls. */
function delegatesReads({ node, file, owners }: Definition): boolean {
  const { onThis, held } = scan(node);
  const sendsGet = (name: string): boolean =>
    (file.byName.get(name) ?? []).some((one) => one.owners[0] === owners[0] && scan(one.node).verbs.has("GET"));
  return (
    held.length === 0 && onThis.size > 0 && [...onThis].every((name) => startsWithReadVerb(name) && sendsGet(name))
  );
}
