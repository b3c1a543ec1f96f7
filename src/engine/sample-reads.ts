// Reads that can be started with made-up arguments, to see what a client sends.
import type { ClientSpec, Entry, Operation } from "../catalog/operation.js";
import { type Schema, type SharedTypes, resolved } from "../catalog/schema.js";
import { type PreparedCall, prepare } from "../executor/prepare.js";
import { guardedCall } from "../executor/sending/guarded.js";
import { invoke } from "../executor/sending/invoke.js";
import type { ServedSdk } from "../executor/served-sdk.js";
import type { SampleRead, Target } from "../sources/source.js";
import { isCallable, property } from "../values/members.js";
import { messageOf } from "../values/shapes.js";
import { Ticket } from "../wire/ticket.js";

const [MOST_CONSIDERED, MOST_SAMPLES, MOST_DEPTH] = [40, 3, 5];
/** These tend to need a credential, and no id. */
const LIKELY = /(?:^|\.)(?:list|me$|whoami|get(?:All|Current|Me|Self|Account|User))|(?:List|Page)$/i;
const OFTEN_PUBLIC = /health|ping|status|version|public|oauth|token|login|well_?known/i;

/** Permitted reads of one client, the likeliest to need a credential first. None unless the wire holds the SDK. */
export function sampleReads(sdk: ServedSdk, client: ClientSpec | undefined): SampleRead[] {
  const { catalog, policy } = sdk;
  if (catalog.facts.heldBy !== "wire") return [];
  const isOwn = ({ path }: Entry): boolean => path.toLowerCase().startsWith(`${client?.name.toLowerCase()}.`);
  const appeal = (entry: Entry): number =>
    Number(isOwn(entry)) * 8 -
    Number(OFTEN_PUBLIC.test(entry.path)) * 4 +
    Number(!entry.inferred) * 2 +
    Number(LIKELY.test(entry.path));
  const reads = catalog
    .entries()
    .map((entry, position) => ({ entry, position, appeal: appeal(entry) }))
    .filter(({ entry }) => entry.effect === "read" && !entry.sensitive)
    .sort((a, b) => b.appeal - a.appeal);

  const samples: (SampleRead & { cost: number })[] = [];
  for (const { entry, position, appeal } of reads) {
    if (samples.length >= MOST_CONSIDERED) break;
    if (policy.verdict(entry).denial) continue;
    const operation = catalog.operation(position);
    // An untyped function may well send a request.
    const isLocal = operation.sync && operation.returns !== "any";
    if (isLocal || operation.database || operation.client !== client?.name) continue;
    const args = argumentsFor(operation, catalog.sharedType, [...policy.fixedArguments(entry).keys()]);
    try {
      const call = prepare({ sdk, entry, position }, args, true);
      const cost =
        Object.keys(args).length * 2 - appeal - Number(operation.http?.verb === "GET") + Number(!!operation.sync) * 4;
      samples.push({ id: call.verdict.id, args, cost, start: (target) => start(call, target) });
    } catch {
      // Its arguments cannot be made up. Another's can.
    }
  }
  return samples.sort((a, b) => a.cost - b.cost).slice(0, MOST_SAMPLES);
}

/** Goes straight to the SDK, past the rate limit and the audit log, since nothing will be sent. */
async function start(call: PreparedCall, target: Target): Promise<void> {
  const control = new AbortController();
  const { returned } = await invoke({
    ...call,
    target,
    signal: control.signal,
    ticket: new Ticket(guardedCall(call), control),
    deadline: Infinity,
    maxChars: 0,
    progress: () => undefined,
    explain: (error) => ({ code: "sdk_error", origin: "sdk", message: messageOf(error) }),
  });
  const answer: unknown = await returned;
  // A stream reports the refusal as an event, and a pager sends nothing until it is read.
  const [on, iterate] = [property(answer, "on"), property(answer, Symbol.asyncIterator)];
  if (isCallable(on)) on.call(answer, "error", () => undefined);
  const iterator = isCallable(iterate) ? iterate.call(answer) : undefined;
  const next = property(iterator, "next");
  if (isCallable(next)) await next.call(iterator);
}

function argumentsFor({ steps, routedBy }: Operation, shared: SharedTypes, fixed: string[]): Record<string, unknown> {
  const inputs = steps.flatMap((step) => ("call" in step && step.call[0] ? [step.call[0].input] : []));
  const entries = inputs.flatMap((input) => requiredOf(input, shared, 0)).filter(([name]) => !fixed.includes(name));
  return Object.fromEntries(entries.map(([name, value]) => [name, name === routedBy ? "/me" : value]));
}

function requiredOf(
  { required = [], properties = {} }: Schema,
  shared: SharedTypes,
  depth: number,
): [string, unknown][] {
  return depth > MOST_DEPTH ? [] : required.map((name) => [name, sample(properties[name] ?? {}, shared, depth + 1)]);
}

function sample(declared: Schema, shared: SharedTypes, depth: number): unknown {
  const schema = resolved(declared, shared);
  const { type, native, anyOf: [first] = [], prefixItems = [] } = schema;
  if (schema.enum) return schema.enum[0];
  if (first && depth <= MOST_DEPTH) return sample(first, shared, depth + 1);
  if (native === "date") return "2024-01-01T00:00:00Z";
  if (type === "number" || native === "bigint") return 1;
  if (type === "boolean") return false;
  if (type === "array") return prefixItems.map((item) => sample(item, shared, depth + 1));
  return type === "object" ? Object.fromEntries(requiredOf(schema, shared, depth)) : "sample";
}
