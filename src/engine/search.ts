import { type SearchSource, rank } from "../catalog/search/rank.js";
import { terms } from "../catalog/search/terms.js";
import { signature } from "../catalog/signature.js";
import { CallError } from "../contract/call-error.js";
import type { Result } from "../contract/result.js";
import type { Verdict } from "../safety/policy.js";
import { nearest } from "../text/did-you-mean.js";
import type { Agent } from "./engine.js";
import { type OpenSdk, type UnavailableSdk, isOpen } from "./sdk-lifecycle.js";
import { type Sdks, type SoFar, available } from "./sdk-set.js";
import { visibleInput } from "./visible-input.js";
import { reportingOn } from "./waiting.js";

const DEFAULT_LIMIT = 8;
const MOST_GROUPS = 80;

/** The permitted operations that best match the query. An empty query lists the SDKs and their groups. */
export async function search(
  sdks: Sdks,
  query: string,
  options: { sdk?: string; limit?: number },
  agent?: Agent,
): Promise<Result> {
  const { states: chosen, unread } = await toSearch(sdks, options.sdk, agent);
  const answer = (data: unknown[], ...notices: string[]): Result => {
    const notice = [...notices, ...unreadNotice(unread)].join(" ");
    return notice ? { data, notice } : { data };
  };
  if (!query.trim()) return answer(chosen.map(contentsOf));

  const open = chosen.filter(isOpen);
  const limit = options.limit ?? DEFAULT_LIMIT;
  const wanted = new Set(terms(query));
  const data = [];
  let deniedBest: Verdict | undefined;
  for (const { source, position } of rank(query, open.map(sourceOf))) {
    if (data.length >= limit) break;
    const sdk = open[source];
    const entry = sdk?.catalog.entries()[position];
    if (!sdk || !entry) continue;
    const verdict = sdk.policy.verdict(entry);
    if (verdict.denial) {
      if (data.length === 0) deniedBest ??= verdict;
      continue;
    }
    data.push({
      id: verdict.id,
      effect: verdict.effect,
      summary: sdk.policy.description(entry) ?? entry.summary,
      signature: signature(visibleInput(sdk, sdk.catalog.operation(position)), sdk.catalog.sharedType, wanted),
    });
  }
  return answer(data, ...noticesFor(data.length, deniedBest, chosen));
}

/** A command or a program gets one chance, so it waits for every SDK. An agent can ask again. */
async function toSearch(sdks: Sdks, name: string | undefined, agent: Agent | undefined): Promise<SoFar> {
  if (name) return { states: [await named(sdks, name, agent)], unread: [] };
  return agent ? sdks.soFar(agent.onProgress) : { states: await sdks.states(), unread: [] };
}

function unreadNotice(unread: SoFar["unread"]): string[] {
  if (unread.length === 0) return [];
  const names = unread.map(({ name }) => name).join(", ");
  return [`Still being read, so not searched: ${names}. To wait for one, search again with its name as sdk.`];
}

async function named(sdks: Sdks, name: string, agent: Agent | undefined): Promise<OpenSdk> {
  const sdk = sdks.members.find(({ settings }) => settings.name.toLowerCase() === name.toLowerCase());
  if (sdk) return available(await reportingOn([sdk], sdk.state, agent?.onProgress));
  const names = sdks.members.map(({ settings }) => settings.name);
  const [near] = nearest(name, names);
  const hint = near ? `Did you mean ${near}?` : `The SDKs are: ${names.join(", ")}.`;
  const message = `sdk: there is no SDK named "${name.slice(0, 200)}".`;
  throw new CallError({ code: "invalid_arguments", origin: "arguments", message, hint });
}

const sources = new WeakMap<OpenSdk, SearchSource>();

function sourceOf(sdk: OpenSdk): SearchSource {
  const known = sources.get(sdk);
  if (known) return known;
  const { settings, catalog, policy } = sdk;
  const described = catalog.enhanced ?? Object.keys(settings.descriptions).length > 0;
  const descriptions = new Map<number, string>();
  for (const [position, entry] of described ? catalog.entries().entries() : []) {
    const text = policy.description(entry) ?? entry.added;
    if (text !== undefined) descriptions.set(position, text);
  }
  const source = { name: settings.name, catalog, descriptions };
  sources.set(sdk, source);
  return source;
}

function noticesFor(found: number, deniedBest: Verdict | undefined, sdks: (OpenSdk | UnavailableSdk)[]): string[] {
  const notices = [];
  if (deniedBest?.denial) {
    const { reason, remedy } = deniedBest.denial;
    notices.push(`The best match, ${deniedBest.id}, is denied because ${reason}. ${remedy}`);
  } else if (found === 0) {
    notices.push("Nothing matches. Try other words, or an empty query to see the SDKs and their groups.");
  }
  const down = sdks.filter((sdk) => !isOpen(sdk)).map((sdk) => sdk.settings.name);
  if (down.length > 0) notices.push(`Unavailable, so not searched: ${down.join(", ")}. An empty query says why.`);
  return notices;
}

/** A group is the path before an operation's own name, cut shorter where there would be too many. */
function contentsOf(sdk: OpenSdk | UnavailableSdk): Record<string, unknown> {
  const { name } = sdk.settings;
  if (!isOpen(sdk)) return { sdk: name, operations: 0, groups: [], unavailable: sdk.unavailable };
  const permitted = sdk.catalog.entries().filter((entry) => !sdk.policy.verdict(entry).denial);
  const parents = permitted.map(({ path }) => path.split(".").slice(0, -1)).filter((parts) => parts.length > 0);
  const groupsAt = (depth: number): string[] => [...new Set(parents.map((parts) => parts.slice(0, depth).join(".")))];
  const groups = [3, 2].map(groupsAt).find((some) => some.length <= MOST_GROUPS) ?? groupsAt(1);
  return { sdk: name, operations: permitted.length, groups };
}
