import pLimit from "p-limit";
import type { Enhancements } from "../config/enhancements.js";
import type { Gap } from "../engine/missing-descriptions.js";
import { messageOf } from "../values/shapes.js";
import { modelFrom, ModelUnusable } from "./enhance/model.js";
import { add, stored } from "./enhance/store.js";
import { withServer, type CommonFlags } from "./session.js";
import { print } from "./terminal.js";

const TEXTS_PER_REQUEST = 40;
const REQUESTS_AT_ONCE = 4;
const MOST_FAILURES_IN_A_ROW = 8;

export function enhance(flags: CommonFlags): Promise<void> {
  return withServer(
    { ...flags, forLater: true, catalogsOnly: true },
    async (_, { engine, settings: { enhancements: file, dryRun } }) => {
      const { log } = engine;
      const all = await engine.gaps();
      const open = (): Gap[] => remaining(all, stored(file));
      const gaps = open();
      if ((await engine.overview()).sdks.some(({ unavailable }) => unavailable)) process.exitCode = 1;
      if (gaps.length === 0) return print("Every permitted operation and parameter has a description.");
      const batches = batched(gaps);
      if (dryRun === true)
        return print(
          `${gaps.length} operations lack descriptions, which would take ${batches.length} requests. Nothing was sent.`,
        );

      const model = modelFrom(process.env);
      log.info(`Asking ${model.name} about ${gaps.length} operations, in ${batches.length} requests.`);
      let answered = 0;
      let failures = 0;
      let fatal: unknown;
      await pLimit(REQUESTS_AT_ONCE).map(batches, async (batch) => {
        if (fatal !== undefined || failures >= MOST_FAILURES_IN_A_ROW) return;
        try {
          // Saved at once, so that an interruption loses only the requests in flight.
          add(file, await model.describe(batch));
          failures = 0;
          log.info(`Saved ${++answered} of ${batches.length}.`);
        } catch (error) {
          failures++;
          if (error instanceof ModelUnusable) fatal ??= error;
          else log.warn(`Skipped ${batch.length} operations. ${messageOf(error)}`);
        }
      });
      if (fatal !== undefined) log.error(messageOf(fatal));
      const left = open().length;
      if (left > 0) process.exitCode = 1;
      await print(
        `Described ${gaps.length - left} operations in ${file}.${left > 0 ? ` ${left} still lack something: run enhance again to continue.` : ""}`,
      );
    },
  );
}

/** An entry that a person has left blank is not asked for again. */
function remaining(gaps: Gap[], known: Enhancements): Gap[] {
  return gaps.flatMap((gap) => {
    const entry = known[gap.id];
    const parameters = Object.entries(gap.parameters).filter(([name]) => !Object.hasOwn(entry?.parameters ?? {}, name));
    const description = gap.description || (entry?.description === undefined ? "" : entry.description || gap.id);
    return description && parameters.length === 0
      ? []
      : [{ ...gap, description, parameters: Object.fromEntries(parameters) }];
  });
}

function batched(gaps: Gap[]): Gap[][] {
  const batches: Gap[][] = [];
  let room = 0;
  for (const gap of gaps) {
    const size = 1 + Object.keys(gap.parameters).length;
    if (size > room) {
      batches.push([]);
      room = TEXTS_PER_REQUEST;
    }
    batches.at(-1)?.push(gap);
    room -= size;
  }
  return batches;
}
