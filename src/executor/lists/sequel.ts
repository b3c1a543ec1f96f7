// Some lists are continued by a sibling method: `listFolder`, then `listFolderContinue({cursor})`.
import { inputsOf } from "../../pagination/inputs.js";
import { TOKEN_ARGUMENT } from "../../pagination/names.js";
import { type PreparedCall, prepare } from "../prepare.js";

const GOES_ON = /_?(?:continue|next)(?=_?(?:v\d+)?$)/i;

/** Prepares the sibling's call for a token. Absent if there is none, or if policy would not let an agent read it. */
export function sequelOf({ sdk, operation }: PreparedCall): ((token: unknown) => PreparedCall) | undefined {
  const entries = sdk.catalog.entries();
  const position = entries.findIndex(({ path }) => GOES_ON.test(path) && path.replace(GOES_ON, "") === operation.path);
  const entry = entries[position];
  const verdict = entry && sdk.policy.verdict(entry);
  if (!entry || verdict?.effect !== "read" || verdict.denial) return undefined;
  const { steps, client } = sdk.catalog.operation(position);
  const needed = inputsOf(steps, sdk.catalog.sharedType).filter(({ required }) => required);
  const [input] = needed;
  if (!input || needed.length > 1 || !TOKEN_ARGUMENT.test(input.name) || client !== operation.client) return undefined;
  if (steps.slice(0, -1).some((step) => "call" in step)) return undefined;
  return (token) => prepare({ sdk, entry, position }, { [input.path]: token }, true);
}
