import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import pLimit from "p-limit";
import { removeOutdated } from "../../catalog/catalog-file.js";
import type { ReflectionJob } from "../../catalog/reflected.js";
import { messageOf } from "../../values/shapes.js";
import type { OpenOptions } from "../source.js";
import { runChild } from "./child-process.js";

export { writableCache } from "../../catalog/writable-cache.js";

/** Every bundled chunk sits beside it in dist/. */
const REFLECTOR = fileURLToPath(new URL("reflect.js", import.meta.url));
const TIMEOUT_MINUTES = 10;
/** Reflection may import the package, and needs no credential to do so. */
const INHERITED =
  /^(PATH|PATHEXT|HOME|USERPROFILE|SYSTEMROOT|WINDIR|TMPDIR|TEMP|TMP|TZ|LANG|LC_\w+|(DY)?LD_LIBRARY_PATH|ELECTRON_RUN_AS_NODE|NODE_(OPTIONS|PATH|ENV|NO_WARNINGS|V8_COVERAGE|COMPILE_CACHE|PRESERVE_SYMLINKS))$/i;

const onFreeCore = pLimit(availableParallelism());
const inProgress = new Map<string, { done: Promise<void>; signal?: AbortSignal }>();

/** Has a child process write `job.output`. One package that a server serves under two names is reflected once. */
export function fillCache(job: ReflectionJob, options: OpenOptions): Promise<void> {
  const { signal } = options;
  const current = inProgress.get(job.output);
  // Work that another server can cancel is not shared.
  if (current && current.signal === signal) return current.done;
  const done = onFreeCore(() => reflect(job, options)).finally(() => inProgress.delete(job.output));
  inProgress.set(job.output, { done, signal });
  return done;
}

async function reflect(job: ReflectionJob, { log, signal }: OpenOptions): Promise<void> {
  const { specifier, version } = job.location;
  log.info(`Reading the types of ${specifier}${version ? ` ${version}` : ""}. The result is cached.`);
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED.test(name)));
  try {
    await runChild(process.execPath, [REFLECTOR, JSON.stringify(job)], {
      env,
      signal,
      timeoutMinutes: TIMEOUT_MINUTES,
    });
  } catch (error) {
    const reason = messageOf(error).includes("heap out of memory")
      ? "it ran out of memory. Raise the limit with NODE_OPTIONS=--max-old-space-size=8192."
      : messageOf(error);
    throw new Error(`Could not read the operations of ${specifier}: ${reason}`, { cause: error });
  }
  removeOutdated(job.output);
}
