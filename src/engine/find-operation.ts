import type { Entry } from "../catalog/operation.js";
import { TOOLS } from "../config/tool-definition.js";
import { CallError } from "../contract/call-error.js";
import type { Located } from "../executor/served-sdk.js";
import { allPaths } from "../safety/policy.js";
import { spellings } from "../safety/spellings.js";
import { nearest } from "../text/did-you-mean.js";
import type { OpenSdk } from "./sdk-lifecycle.js";
import { type Sdks, available } from "./sdk-set.js";
import { type Progress, reportingOn } from "./waiting.js";

/** Positions by name. A name that two operations share maps to `undefined`. */
type Index = Map<string, number | undefined>;

const exactIndexes = new WeakMap<OpenSdk, Index>();
const snakeIndexes = new WeakMap<OpenSdk, Index>();

/** The operation with this id, alias or snake_case spelling. Waits only for the SDK that the id names. */
export async function locate(sdks: Sdks, id: string, onProgress?: Progress): Promise<Located & { sdk: OpenSdk }> {
  const owner = sdks.members.find(({ settings }) => id.startsWith(`${settings.name}.`));
  if (!owner && sdks.members.some(({ settings }) => settings.tools?.some(({ name }) => name === id)))
    return locate(sdks, `${TOOLS}.${id}`);
  if (!owner) throw unknown(id, await reportingOn(sdks.members, sdks.open(), onProgress), sdks);
  const sdk = available(await (owner.isRead ? owner.state : reportingOn([owner], owner.state, onProgress)));
  const path = id.slice(sdk.settings.name.length + 1);
  const position =
    indexOf(sdk, exactIndexes, allPaths).get(path) ??
    indexOf(sdk, snakeIndexes, (entry) => allPaths(entry).flatMap(spellings)).get(path);
  const entry = position === undefined ? undefined : sdk.catalog.entries()[position];
  if (position === undefined || !entry) throw unknown(id, [sdk]);
  return { sdk, entry, position };
}

function indexOf(sdk: OpenSdk, built: WeakMap<OpenSdk, Index>, namesOf: (entry: Entry) => string[]): Index {
  let index = built.get(sdk);
  if (index) return index;
  index = new Map();
  for (const [position, entry] of sdk.catalog.entries().entries()) {
    for (const name of new Set(namesOf(entry))) index.set(name, index.has(name) ? undefined : position);
  }
  built.set(sdk, index);
  return index;
}

/** `all` is given when the id names no SDK. */
function unknown(id: string, among: OpenSdk[], all?: Sdks): CallError {
  const ids = among.flatMap(({ settings, catalog }) => catalog.entries().map(({ path }) => `${settings.name}.${path}`));
  const shortened = ids.filter((one) => one.toLowerCase().endsWith(`.${id.toLowerCase()}`));
  const near = [...new Set([...shortened, ...nearest(id, ids)])].slice(0, 3);
  const names = all?.members.map(({ settings }) => settings.name);
  const sentences = [
    near.length > 0 ? `Did you mean ${near.join(", ")}?` : "Search for the operation by what it does.",
    ...(names ? [`An id begins with its SDK's name: ${names.join(", ")}.`] : []),
  ];
  const message = `There is no operation "${id.slice(0, 200)}".`;
  return new CallError({ code: "unknown_operation", origin: "arguments", message, hint: sentences.join(" ") });
}
