import { SAMPLE_ID } from "./runtime-methods.js";

/**
 * Follows an operation's steps on a real client, calling each link of a chain with sample arguments. Gives the last
 * method as `{owner, name}` without calling it, or throws.
 */
export async function resolveSteps(start, steps, shared) {
  let place = { value: start };
  for (const step of steps) {
    if (step.fetches) {
      if (!(step.get in place.value)) throw new Error(`${step.get} is undefined`);
      return { owner: { [step.get]: () => step.get }, name: step.get };
    }
    if ("get" in step) {
      place = { owner: place.value, name: step.get, value: place.value?.[step.get] };
      continue;
    }
    if (typeof place.value !== "function") throw new Error(`${place.name} is ${typeof place.value}`);
    if (step === steps.at(-1)) break;
    const returned = place.value.apply(place.owner, sampleParameters(step.call, shared));
    place = { value: returned instanceof Promise ? await returned : returned };
  }
  return place.name === undefined ? { owner: place, name: "value" } : place;
}

function sampleParameters(forms, shared) {
  const { input, parameters } = forms.find((form) => form.input.required?.length) ?? forms[0];
  const given = sample(input, shared);
  return parameters.flatMap(({ kind, key, keys, optional }) => {
    if (kind === "value") return [given[key]];
    if (kind === "rest") return given[key] ?? [];
    if (kind !== "object") return [undefined];
    const entries = Object.entries(given).filter(([name]) => keys.includes(name));
    return [optional && entries.length === 0 ? undefined : Object.fromEntries(entries)];
  });
}

function sample(schema, shared) {
  if (schema.ref !== undefined) return sample(shared(schema.ref), shared);
  if (schema.anyOf) return sample(schema.anyOf[0], shared);
  if (schema.enum) return schema.enum[0];
  if (schema.type !== "object") return { number: 1, boolean: true, array: [] }[schema.type] ?? SAMPLE_ID;
  return Object.fromEntries((schema.required ?? []).map((key) => [key, sample(schema.properties[key], shared)]));
}
