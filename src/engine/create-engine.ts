import type { AuthPlugin } from "../auth/plugin.js";
import type { Settings } from "../config/settings.js";
import { CallError } from "../contract/call-error.js";
import type { Result } from "../contract/result.js";
import type { CallSurroundings } from "../executor/call.js";
import { sharedCounters } from "../executor/limits/shared-counters.js";
import { fit } from "../executor/output/fit.js";
import { redactError } from "../executor/output/redact.js";
import type { Log } from "../log/log.js";
import { AuditLog } from "../safety/audit.js";
import { isDryRun } from "../safety/dry-run.js";
import { Redaction } from "../safety/redaction/redaction.js";
import { property } from "../values/members.js";
import { messageOf } from "../values/shapes.js";
import type { Engine } from "./engine.js";
import { listingsOf, overviewOf } from "./listings.js";
import type { Surroundings } from "./sdk-lifecycle.js";
import { Sdks } from "./sdk-set.js";

export interface EngineOptions {
  log: Log;
  /** Tried before the built-in ones. */
  authPlugins?: AuthPlugin[];
}

/** Importing an SDK holds the thread, so the answer is given time to be written first. */
const ANSWER_LEAVES_MS = 20;

// Listing the search tools needs none of these.
const calling = lazy(() => import("../executor/call.js"));
const finding = lazy(() => import("./find-operation.js"));
const auditing = lazy(() => import("../executor/oversight/audited.js"));
const describing = lazy(() => import("./describe.js"));
const searching = lazy(() => import("./search.js"));

/** Returns at once; the catalogs open in the background. */
export function createEngine(settings: Settings, { log: plainLog, authPlugins = [] }: EngineOptions): Engine {
  const audit = settings.auditLog === undefined ? undefined : new AuditLog(settings.auditLog);
  const redaction = new Redaction(settings);
  const log = redaction.log(plainLog);
  const closing = new AbortController();
  const counters = settings.redisUrl === undefined ? undefined : sharedCounters(settings.redisUrl, log, closing.signal);
  const onStray: Surroundings["onStray"] = (sdk, { message }) => {
    log.warn(`${message} It was not sent.`);
    const line = { operation: sdk.name, outcome: "denied", message: redaction.of(sdk).text(message), arguments: {} };
    try {
      audit?.record({ time: new Date().toISOString(), ...line, durationMs: 0 });
    } catch (error) {
      log.error(messageOf(error));
    }
  };
  const sdks = new Sdks({
    onStray,
    counters,
    settings,
    log,
    authPlugins,
    secrets: redaction.secrets,
    closing: closing.signal,
  });
  const { maxResponseChars } = settings;
  const surroundings: CallSurroundings = {
    settings,
    redaction,
    withOperation: (id, use, onProgress) =>
      sdks.repairing(async () => use(await (await finding()).locate(sdks, id, onProgress))),
  };

  /** An agent thinks between finding an operation and calling it, and that pause is long enough to load its SDK. */
  function expectCall(id: string): void {
    const preload = async (): Promise<void> => {
      const { sdk, entry } = await (await finding()).locate(sdks, id);
      const { effect, denial } = sdk.policy.verdict(entry);
      if (!denial && !isDryRun(settings.dryRun, effect, false)) await Promise.all([calling(), sdk.preload()]);
    };
    setTimeout(() => void preload().catch(() => undefined), ANSWER_LEAVES_MS).unref();
  }

  /** Every result leaves through here. */
  async function answer(work: () => Promise<Result>): Promise<Result> {
    if (closing.signal.aborted)
      return { error: { code: "sdk_unavailable", origin: "server", message: "The server is closed." } };
    try {
      return await work();
    } catch (error) {
      if (error instanceof CallError) return { error: redactError(error.detail, redaction.of()) };
      log.error(error instanceof Error && error.stack ? error.stack : messageOf(error));
      return {
        error: {
          code: "sdk_error",
          origin: "server",
          message: redaction.of().text(`sdk2mcp failed: ${messageOf(error)}`),
        },
      };
    }
  }

  const engine: Engine = {
    overview: async () => overviewOf(await sdks.states()),
    async overviewSoFar() {
      const { states, unread } = await sdks.soFar();
      return { ...overviewOf(states), unread };
    },
    foreseen: () => Promise.race(sdks.members.map(({ foreseen }) => foreseen)),
    list: () => sdks.repairing(async () => (await sdks.open()).flatMap(listingsOf)),
    directTools: (name) => sdks.repairing(async () => (await describing()).directTools(await sdks.open(name))),
    gaps: () =>
      sdks.repairing(async () => (await sdks.open()).flatMap((await import("./missing-descriptions.js")).gapsIn)),
    reports: ({ probe = false, live = false } = {}) =>
      sdks.repairing(async () => {
        const { reportOn } = await import("./sdk-report.js");
        return Promise.all(
          (await sdks.states()).map((sdk) => reportOn(sdk, probe, live ? engine.call.bind(engine) : undefined)),
        );
      }),
    search: (query, options = {}, agent) =>
      answer(async () => {
        const found = await sdks.repairing(async () => (await searching()).search(sdks, query, options, agent));
        const best = Array.isArray(found.data) ? property(found.data[0], "id") : undefined;
        if (agent && typeof best === "string") expectCall(best);
        return fit(found, maxResponseChars, { advice: "Narrow the query, or name one sdk." });
      }),
    describe: (id, path, agent) =>
      answer(() =>
        sdks.repairing(async () => {
          const located = await (await finding()).locate(sdks, id, agent?.onProgress);
          const description = (await describing()).describe(located, path, maxResponseChars);
          if (agent) expectCall(id);
          return description;
        }),
      ),
    async call(operation, args, options = {}) {
      const request = { operation, args, options, trail: options.trail ?? {} };
      const run = (): Promise<Result> => answer(async () => (await calling()).call(surroundings, request));
      return audit ? (await auditing()).audited({ audit, redaction, log }, request, run) : run();
    },
    log,
    redact: (text) => redaction.of().text(text),
    close() {
      closing.abort();
      return sdks.close();
    },
  };
  return engine;
}

function lazy<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () => (loading ??= load());
}
