import type { Settings } from "../config/settings.js";
import type { Result } from "../contract/result.js";
import { isDryRun } from "../safety/dry-run.js";
import type { Redaction } from "../safety/redaction/redaction.js";
import { MOST_CHARS } from "./answers/receive.js";
import { guardSize } from "./arguments/guards.js";
import type { EngineCallOptions, Trail } from "./engine-call.js";
import { cursorsOf, positionIn } from "./lists/cursors.js";
import { fit } from "./output/fit.js";
import { redactResult } from "./output/redact.js";
import { compileSelect } from "./output/select.js";
import { shapeResult } from "./output/shape-result.js";
import { confirm, intentOf, needsConfirmation } from "./oversight/confirm.js";
import { preview } from "./oversight/preview.js";
import { type PreparedCall, prepare } from "./prepare.js";
import { run } from "./run.js";
import type { Located } from "./served-sdk.js";

export interface CallRequest {
  operation: string;
  args: unknown;
  options: EngineCallOptions;
  trail: Trail;
}

/** What the engine lends to each call. */
export interface CallSurroundings {
  settings: Settings;
  redaction: Redaction;
  /** Finds an operation and hands it to `use`, which runs again if the catalog has to be rebuilt. */
  withOperation: (
    id: string,
    use: (located: Located) => PreparedCall,
    onProgress: EngineCallOptions["onProgress"],
  ) => Promise<PreparedCall>;
}

/** The stages of a call, in order. Throws `CallError`. */
export async function call(
  { settings, redaction, withOperation }: CallSurroundings,
  { operation, args, options, trail }: CallRequest,
): Promise<Result> {
  const { cacheDir, maxPaginationItems: mostItems } = settings;
  const maxChars = options.whole ? Math.max(MOST_CHARS, settings.maxResponseChars) : settings.maxResponseChars;

  // 1. Policy and arguments. Nothing here loads the SDK.
  guardSize(operation, args, options);
  const check = (located: Located): PreparedCall => {
    const { id, effect } = located.sdk.policy.verdict(located.entry);
    Object.assign(trail, { id, effect, sdk: located.sdk.settings });
    return prepare(located, args, !!options.readOnly);
  };
  const prepared = await withOperation(operation, check, options.onProgress);
  const { sdk, verdict } = prepared;
  const { id, effect } = verdict;
  const isBrief = !options.whole && (options.view ?? settings.view) === "brief";
  const select = options.select ? await compileSelect(options.select) : undefined;
  const start = options.cursor ? positionIn(options.cursor, prepared, cacheDir) : undefined;
  const hides = (name: string): boolean => redaction.of(sdk.settings).goesBy(name, id);
  await sdk.source.checkArguments?.(sdk.settings, prepared.operation, prepared.plan.arguments, {
    catalog: sdk.catalog,
    hides,
  });

  // 2. Dry-run and confirmation.
  const redact = (whole: Result): Result => redactResult(whole, redaction.of(sdk.settings), id);
  const asks = needsConfirmation(sdk.settings.confirm ?? settings.confirm, effect);
  const sent = asks || (options.onWrite && effect !== "read") ? preview(prepared) : undefined;
  const intent = sent && intentOf({ id, effect, needsConfirmation: asks }, sent.arguments, redact(sent).arguments);
  if (intent) options.onWrite?.(intent);
  if (isDryRun(settings.dryRun, effect, options.dryRun || (options.previewsWrites && effect !== "read")))
    return fit(redact(sent ?? preview(prepared)), settings.maxResponseChars);
  if (intent && asks) await confirm(intent, options.confirm);

  // 3. The client, its requests and their pages.
  const {
    result: raw,
    drain,
    apiOrigins,
  } = await run(prepared, options, { maxChars, mostItems, start, isBrief, trail });

  // 4. Redaction. Selecting or cutting first could take a secret away from the name that gives it away.
  const result = redact(raw);

  // 5. Selection, the view and the size limit.
  const list = drain && { drain, cursorFor: cursorsOf(prepared, cacheDir), resumed: start !== undefined };
  return shapeResult(result, { maxChars, effect, select, isBrief, apiOrigins, list });
}
