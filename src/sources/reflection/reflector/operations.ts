import type { ClientOption, ClientSpec, Form, Operation, Step } from "../../../catalog/operation.js";
import { listOutline, outline, payloadOf, tupleValue } from "../../../catalog/outline.js";
import type { Reflected } from "../../../catalog/reflected.js";
import type { Schema } from "../../../catalog/schema.js";
import { amended, droppingPaths } from "../../../families/amendments.js";
import { write } from "../../../safety/effect-rules/evidence.js";
import { speaksRedis } from "../../../safety/effect-rules/redis-flags.js";
import { startsWithReadVerb } from "../../../safety/effect-words.js";
import { classify } from "../../../safety/effects.js";
import { nameKey } from "../../../safety/plumbing-names.js";
import { isSensitive } from "../../../safety/sensitive.js";
import { withBuilder } from "./builders.js";
import { DROPPED, droppedTransactions } from "./dropped-transactions.js";
import { endlessReason } from "./endless.js";
import { behaviourOf, unknownBehaviour, type Behaviour } from "./implementation/behaviour.js";
import { docsElsewhere } from "./implementation/docs-elsewhere.js";
import { reachOf } from "./implementation/package-io.js";
import { UnseenWrites } from "./implementation/unseen-writes.js";
import { writingStep } from "./implementation/writing-step.js";
import type { InputContext } from "./inputs/arguments.js";
import { openingOnlyExisting } from "./inputs/existing-only.js";
import { isLocalPath } from "./inputs/local-paths.js";
import { Schemas } from "./inputs/schemas.js";
import { namesEverywhere, readSteps } from "./inputs/steps.js";
import type { Loaded } from "./loading/load.js";
import { pagingOf } from "./paging.js";
import { ownSummaries } from "./summaries.js";
import { methodDocs } from "./types/docs.js";
import { resultOf } from "./types/result-shapes.js";
import { isGetter, routeTo, spellings, type Found } from "./walk/place.js";
import type { Walked } from "./walk/walk.js";

type Built = Pick<Reflected, "operations" | "sharedTypes" | "skipped" | "remote" | "heldBy">;
type SdkContext = Omit<InputContext, "method" | "usesFiles" | "filePaths" | "reading"> & {
  computesOnly: boolean;
  rpc: boolean;
  unseenWrites: UnseenWrites;
  onWire: boolean;
};

/** Gives each method that the walk found its schema, docs, effect and a path of its own. */
export function buildOperations(loaded: Loaded, { found, skipped }: Walked, clients: ClientSpec[]): Built {
  const { checker } = loaded;
  const reach = reachOf(loaded.location);
  const behaviours = new Map(
    found.map((method) => {
      const symbols = [method, ...method.twins].flatMap(({ symbol }) => symbol ?? []);
      return [method, reach === "none" && method.sync ? unknownBehaviour() : behaviourOf(symbols, checker)];
    }),
  );
  const sdk: SdkContext = {
    rpc: postsEverything([...behaviours.values()]),
    unseenWrites: new UnseenWrites(checker),
    checker,
    schemas: new Schemas(checker),
    // A client that holds a connection does not talk through the HTTP that its package may use to sign in.
    onWire: reach === "http" && !(clients.some(({ connect }) => connect) && !showsHttp([...behaviours.values()])),
    remote: reach === "http" || reach === "sockets" || found.some((one) => one.place.client !== undefined && !one.sync),
    computesOnly: reach === "none",
    constructorOptions: new Set(clients.flatMap((client) => client.signatures.flat()).flatMap(optionNames)),
    everywhere: namesEverywhere(found, checker),
  };

  const operations = new Map<string, Operation>();
  for (const [method, behaviour] of behaviours) {
    const operation = buildOperation(method, behaviour, sdk);
    const placed = typeof operation === "string" ? operation : withFreePath(operation, operations);
    if (typeof placed === "string")
      skipped.push({ path: [...method.place.path, method.name].join("."), reason: placed });
    else operations.set(placed.path, placed);
  }
  for (const { path } of droppedTransactions([...operations.values()], droppingPaths(loaded.location.name))) {
    operations.delete(path);
    skipped.push({ path, reason: DROPPED });
  }
  ownSummaries([...operations.values()]);
  const claimed = new Set(operations.keys());
  for (const operation of operations.values()) {
    const aliases = operation.aliases?.filter((alias) => !claimed.has(alias) && claimed.add(alias));
    operation.aliases = aliases?.length ? aliases : undefined;
  }
  const heldBy = sdk.onWire ? "wire" : sdk.computesOnly && !sdk.remote ? "computing" : "inference";
  return {
    ...amended(
      loaded.location.name,
      [...operations.values()],
      sdk.schemas.finish(),
      skipped.map(({ path }) => path),
    ),
    skipped,
    remote: sdk.remote,
    heldBy,
  };
}

function optionNames({ name, properties = [] }: ClientOption): string[] {
  return [nameKey(name), ...properties.map((property) => nameKey(property.name))];
}

function showsHttp(behaviours: Behaviour[]): boolean {
  return behaviours.filter(({ verbs }) => verbs.length > 0).length > behaviours.length * 0.2;
}

/** Beside so few GETs, such as a download or a health check, POST is simply how the SDK talks. */
function postsEverything(behaviours: Behaviour[]): boolean {
  const sending = behaviours.filter(({ verbs }) => verbs.length > 0);
  return sending.filter(({ verbs }) => verbs.join() !== "POST").length < sending.length * 0.05;
}

function buildOperation(method: Found, behaviour: Behaviour, sdk: SdkContext): Operation | string {
  const { name, place, signatures, sync } = method;
  const { checker } = sdk;
  const reading =
    behaviour.verbs.length > 0 ? behaviour.verbs.every((verb) => verb === "GET") : startsWithReadVerb(name);
  const context = { method: name, usesFiles: behaviour.usesFiles, filePaths: behaviour.filePaths, reading, ...sdk };
  const steps = readSteps(routeTo(method), context);
  if (typeof steps === "string") return steps;

  const docs = methodDocs(method.symbol, signatures, checker, (symbol) => docsElsewhere(symbol, checker));
  const results = signatures.slice(0, 6).map((signature) => payloadOf(resultOf(signature, checker)));
  const result = results.find(({ kind }) => kind !== "void" && kind !== "binary") ?? results[0];
  if (!result) return "has no signature";
  const inputs = new Map(argumentsOf(steps.slice(-1)));
  const endless = endlessReason({ name, description: docs.description, inputs, result, ...behaviour });
  if (endless) return endless;
  const path = [...place.path, name];
  const inferred = classify({
    // Reading a property asks for it, and the wire holds it to that.
    path: sdk.onWire && isGetter(method) ? [...place.path, `get_${name}`] : path,
    calls: method.hops.flatMap((hop) => ("call" in hop ? [hop.name] : [])),
    docs: docs.variants,
    writingStep: sdk.remote ? writingStep(method.hops, checker) : undefined,
    stepInputs: argumentsOf(steps.slice(0, -1)).map(([key]) => key),
    besideVerbs: ["get", "post"].every((verb) => place.type.getProperty(verb)),
    besideRedis: speaksRedis((command) => place.type.getProperty(command) !== undefined),
    rpc: sdk.rpc,
    onWire: sdk.onWire,
    inputs: new Map([...inputs, ...argumentsOf(steps)]),
    sharedType: sdk.schemas.lookUp,
    required: new Set(lastForms(steps).flatMap(({ input }) => input.required ?? [])),
    localPath: sdk.remote ? [...inputs].find(([key, schema]) => isLocalPath(key, schema, context))?.[0] : undefined,
    remote: sdk.remote,
    computes: sdk.computesOnly && sync,
    onClient: place.client !== undefined,
    answers: results.some(({ kind }) => kind !== "void"),
    // Last, because V8 is slow to add many properties after a spread.
    ...behaviour,
    usesFiles: sdk.remote && behaviour.usesFiles,
  });
  const unchecked =
    inferred.effect === "read" && behaviour.verbs.length === 0 && !behaviour.graphql && !sdk.computesOnly;
  const unseen = unchecked ? sdk.unseenWrites.in(routeTo(method)) : undefined;
  const verdict = unseen === undefined ? inferred : write(unseen);
  const [own = "", ...aliases] = [method, ...method.twins].flatMap((form) =>
    spellings(form.place).map((prefix) => [...prefix, form.name].join(".")),
  );
  const [verb] = behaviour.verbs;
  const paged = pagingOf(method, steps, context);
  // A write is sent once, so its answer is passed on as it came, unless it can only be read by iterating.
  const listed = paged && (verdict.effect === "read" || paged.paging.style === "self") ? paged : undefined;
  const value = sync ? undefined : tupleValue(result);
  const mayPost = behaviour.verbs.includes("POST") || behaviour.getsOrPosts;
  const posts = verdict.effect === "read" && mayPost ? behaviour.posts : undefined;
  const isHeld = sdk.onWire ? !posts || behaviour.graphql === "query" : sdk.computesOnly && (sync || !sdk.remote);
  const operation: Operation = {
    path: own,
    aliases,
    ...verdict,
    inferred: (verdict.effect === "read" && !isHeld) || undefined,
    posts,
    sensitive: (!(sdk.computesOnly && sync && place.client === undefined) && isSensitive(path, result)) || undefined,
    deprecated: docs.deprecated || undefined,
    summary: docs.summary,
    description: docs.description,
    client: place.client,
    steps: unchecked && !unseen ? openingOnlyExisting(steps, routeTo(method), checker) : steps,
    returns: listed ? listOutline(listed.item) : outline(value ?? result),
    paginated: (listed && verdict.effect === "read") || undefined,
    paging: paged?.paging,
    tuple: value && true,
    http: verb !== undefined && behaviour.verbs.length === 1 ? { verb, route: behaviour.route } : undefined,
    sync: sync || undefined,
  };
  return withBuilder(operation, signatures, context);
}

function argumentsOf(steps: Step[]): [string, Schema][] {
  const forms = steps.flatMap((step) => ("call" in step ? step.call : []));
  return forms.flatMap(({ input }) => Object.entries(input.properties ?? {}));
}

function lastForms(steps: Step[]): Form[] {
  const last = steps.at(-1);
  return last && "call" in last ? last.call : [];
}

/** `messages.update(…)` and `messages(sid).update(…)` spell the same path. The second becomes `messages.updateBySid`. */
function withFreePath(operation: Operation, known: Map<string, Operation>): Operation | string {
  const other = known.get(operation.path);
  if (!other) return operation;
  const calls = operation.steps.filter((step) => "call" in step);
  if (calls.length === 1 || other.client !== operation.client) return "another operation has the same path";
  const [key = "call"] = calls.at(-2)?.call[0]?.input.required ?? [];
  const suffix = `By${key.charAt(0).toUpperCase()}${key.slice(1)}`;
  const renamed = {
    ...operation,
    path: operation.path + suffix,
    aliases: operation.aliases?.map((alias) => alias + suffix),
  };
  return known.has(renamed.path) ? "another operation has the same path" : renamed;
}
