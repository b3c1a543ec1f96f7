import type { Step } from "../../../catalog/operation.js";
import { payloadOf } from "../../../catalog/outline.js";
import { detect } from "../../../pagination/detect.js";
import type { Detected } from "../../../pagination/evidence.js";
import { inputsOf, named } from "../../../pagination/inputs.js";
import { isPosition } from "../../../pagination/names.js";
import type { InputContext } from "./inputs/arguments.js";
import { readSteps } from "./inputs/steps.js";
import { resultOf } from "./types/result-shapes.js";
import { type Found, routeTo } from "./walk/place.js";

/** How a method pages, as far as its types and those of its one-page twin tell. */
export function pagingOf(method: Found, steps: Step[], context: InputContext): Detected | undefined {
  const twin = method.twins.find(({ name }) => name === "page");
  const twinSteps = twin && readSteps(routeTo(twin), context);
  const viaTwin = twin && typeof twinSteps === "object" && fromTypes(twin, twinSteps, context);
  if (!viaTwin) return fromTypes(method, steps, context);
  const limit = named(inputsOf(steps, context.schemas.lookUp), /^limit$/)?.path;
  const cap = limit === viaTwin.paging.size?.argument ? undefined : limit;
  const positions = inputsOf(twinSteps, context.schemas.lookUp).filter(({ name }) => isPosition(name));
  const twinPositions = Object.fromEntries(positions.map(({ path, types }) => [path, types]));
  return { ...viaTwin, paging: { ...viaTwin.paging, twin: twin.name, twinPositions, cap } };
}

function fromTypes(
  { name, place, signatures, sync }: Found,
  steps: Step[],
  context: InputContext,
): Detected | undefined {
  const answers = signatures.slice(0, 6).map((signature) => resultOf(signature, context.checker));
  const answer = answers.find(({ kind }) => kind !== "void" && kind !== "binary");
  if (!answer) return undefined;
  const result = payloadOf(answer);
  const last = steps.at(-1);
  return detect({
    method: name,
    resource: place.path.at(-1),
    sync,
    result,
    inputs: inputsOf(steps, context.schemas.lookUp),
    refused: last && "call" in last ? last.call.flatMap(({ input }) => Object.keys(input.refused ?? {})) : [],
    hasLinkHeader: () => result !== answer && (answer.fields().get("headers")?.fields().has("link") ?? false),
  });
}
