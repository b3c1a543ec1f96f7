import type { PackageLocation, Reflected, ReflectionJob } from "../../../catalog/reflected.js";
import { loadDeclarations, loadPackage, type Loaded } from "./loading/load.js";
import { mergeRuntime } from "./loading/merge-runtime.js";
import { writeRunnable } from "./loading/runnable.js";
import { declareRuntimeExports } from "./loading/runtime-exports.js";
import { buildOperations } from "./operations.js";
import { Blueprints } from "./walk/blueprints.js";
import { chooseClients } from "./walk/choose-clients.js";
import { clientSpec } from "./walk/client-spec.js";
import { walk } from "./walk/walk.js";

const NOTICES = {
  jsdoc: "ships no types, so its parameters come from its JSDoc and source",
  runtime: "ships no types or JSDoc, so its parameters come from their names alone and accept any JSON",
};

/** Captures the name that follows a comment with such a tag. */
const TAGGED_PRIVATE =
  /@(?:private|protected|internal)\b[^]*?\*\/\s*(?:(?:export|async|static|function|const) +|\w+\.)*(\w+)/g;

/** Turns a package into operations: from its types, failing that its JSDoc, failing that its runtime exports. */
export async function reflect(job: ReflectionJob): Promise<Reflected> {
  const { location } = job;
  const loaded = loadPackage(location);
  const reflected = loaded?.typed ? reflectLoaded(loaded, job) : await reflectUntyped(loaded, job);
  if (reflected.operations.length === 0) throw new Error(nothingFound(location, reflected));
  if (reflected.typesFrom !== "types") reflected.notices.push(`${location.name} ${NOTICES[reflected.typesFrom]}.`);
  const runnable = await writeRunnable(loaded?.entry, job.output);
  return runnable ? { ...reflected, runnable } : reflected;
}

function reflectLoaded(loaded: Loaded, job: ReflectionJob): Reflected {
  const choice = chooseClients(loaded, job.clients);
  const blueprints = new Blueprints(loaded);
  const clients = [...choice.chosen, ...(choice.dependants ?? [])].map((candidate) => ({
    ...clientSpec(loaded, candidate),
    blueprint: blueprints.add(candidate, choice.candidates),
  }));
  const built = buildOperations(loaded, walk(loaded, choice), clients);
  return { typesFrom: "types", clients, blueprints: blueprints.all, notices: choice.notices, ...built };
}

async function reflectUntyped(loaded: Loaded | undefined, job: ReflectionJob): Promise<Reflected> {
  const sources = loaded?.sources() ?? [];
  const hidden = new Set(sources.flatMap((text) => [...text.matchAll(TAGGED_PRIVATE)].map(([, name = ""]) => name)));
  const [source, runtime] = await Promise.allSettled([
    Promise.resolve().then(() => loaded && reflectLoaded(loaded, job)),
    declareRuntimeExports(job.location, hidden).then((text) =>
      reflectLoaded(loadDeclarations(job.location, text), job),
    ),
  ]);
  const fromSource = source.status === "fulfilled" ? source.value : undefined;
  const atRuntime = runtime.status === "fulfilled" ? runtime.value.operations.length : 0;
  if (fromSource && fromSource.operations.length > 0) {
    const typesFrom = sources.some((text) => /@param\s*\{/.test(text)) ? "jsdoc" : "runtime";
    const merged = runtime.status === "fulfilled" ? mergeRuntime(fromSource, runtime.value) : undefined;
    if (merged || fromSource.operations.length >= atRuntime * 0.8) return { ...(merged ?? fromSource), typesFrom };
  }
  if (runtime.status === "rejected") throw runtime.reason;
  return { ...runtime.value, typesFrom: "runtime" };
}

function nothingFound(location: PackageLocation, { skipped }: Reflected): string {
  const examples = skipped.slice(0, 5).map(({ path, reason }) => `${path} (${reason})`);
  const detail = examples.length > 0 ? ` Skipped: ${examples.join(", ")}.` : "";
  return `${location.name} exports no client or function that can be called with JSON arguments.${detail}`;
}
