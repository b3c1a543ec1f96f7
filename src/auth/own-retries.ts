import type { ClientOption, ClientSpec } from "../catalog/operation.js";
import { words } from "../text/words.js";
import { isRecord } from "../values/shapes.js";

type Rule = [label: RegExp, kind: ClientOption["accepts"][number], off: unknown];

/** How an option says "send it once", by its name and type. The first rule that fits is used. */
const RULES: Rule[] = [
  [/^((enable|auto|should|use|allow)_)?retr(y|ies)(_enabled|_on_\w+)?$/, "boolean", false],
  [/^auto_(resend|reconnect)|^reconnect(_strategy)?$/, "boolean", false],
  [/^(disable|no)_(auto_)?retr(y|ies)$|^reject_rate_limited/, "boolean", true],
  [/^(max(imum)?_)?((network|num|number_of|request|error|rate_limit|http)_)?retr(y|ies)$/, "number", 0],
  [/^(max_)?retry_(count|attempts|limit|times)$|^max_retries_per_request$/, "number", 0],
  [/^max(imum)?_(attempts|tries)$/, "number", 1],
];

/** Inside an option such as `retryConfig`, shorter names mean the same. */
const INNER_RULES: Rule[] = [
  ...RULES,
  [/^enabled?$/, "boolean", false],
  [/^(limit|count|max_count)$/, "number", 0],
  [/^(attempts|tries)$/, "number", 1],
];

/** A driver is connected, and replaced when its connection dies, from outside. */
const DRIVER_RULES: Rule[] = [
  ...RULES,
  [/^lazy_connect$/, "boolean", true],
  [/^retry_strategy$/, "function", () => null],
];

/**
 * A constructor parameter's value with the SDK's own retries turned off, as far as its declared options allow. They
 * would repeat writes, and multiply the executor's retries of reads. What the operator has set stays.
 */
export function withoutOwnRetries(value: unknown, parameter: ClientOption, client: ClientSpec): unknown {
  const rules = client.connect ? DRIVER_RULES : RULES;
  const off =
    offValue(parameter, rules) ?? offObject(parameter, (option) => offValue(option, rules) ?? offInside(option));
  return underlaid(value, off);
}

function offValue({ name, accepts }: ClientOption, rules: Rule[]): unknown {
  const label = words(name).join("_");
  return rules.find(([pattern, kind]) => pattern.test(label) && accepts.includes(kind))?.[2];
}

function offInside(option: ClientOption): unknown {
  if (option.name === "socket") return offObject(option, (inner) => offValue(inner, RULES));
  if (!/^retr(y|ies)(_?(options|config(uration)?|policy|settings))?$/i.test(option.name)) return undefined;
  const names = option.properties?.map(({ name }) => name) ?? [];
  if (names.includes("strategy") && names.includes("backoff")) return { strategy: "none" };
  return offObject(option, (inner) => offValue(inner, INNER_RULES));
}

function offObject({ accepts, properties = [] }: ClientOption, offOf: (option: ClientOption) => unknown): unknown {
  const entries = properties.map((one) => [one.name, offOf(one)] as const).filter(([, off]) => off !== undefined);
  return accepts.includes("object") && entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function underlaid(value: unknown, off: unknown): unknown {
  if (value === undefined) return off;
  if (!isRecord(off) || !isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) return value;
  // An operator who asks for a number of retries does not mean them to be switched off beside it.
  const asked = Object.keys(off).some((name) => /retr|attempts|tries/i.test(name) && Number(value[name]) > 0);
  const kept = Object.entries(off).filter(([name, one]) => !(asked && one === false && /retr|enable/i.test(name)));
  return { ...value, ...Object.fromEntries(kept.map(([name, one]) => [name, underlaid(value[name], one)])) };
}
