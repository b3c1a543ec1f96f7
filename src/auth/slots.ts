import type { ClientOption, ClientSpec } from "../catalog/operation.js";
import { words } from "../text/words.js";

/** A place in a client's options that can take the text of an environment variable. */
export interface Slot {
  /** One name, or two for a nested option such as `auth.token`. */
  path: string[];
  /** The last name's words, joined by `_`: `api_key`. */
  label: string;
  accepts: ClientOption["accepts"];
  positional: boolean;
}

const SCALARS = ["string", "number", "boolean", "any"];

/** Parameters first, then the properties of options objects, then their properties. */
export function slotsOf(client: ClientSpec): Slot[] {
  const parameters = client.signatures.flat();
  const properties = parameters.flatMap((parameter) => parameter.properties ?? []);
  return [
    ...parameters.map((parameter) => slot(parameter, [], true)),
    ...properties.map((property) => slot(property, [], false)),
    ...properties.flatMap((outer) => (outer.properties ?? []).map((inner) => slot(inner, [outer.name], false))),
  ].filter(({ accepts }) => accepts.some((kind) => SCALARS.includes(kind)));
}

/** Whether the constructor has a parameter, or an option, of this name. */
export function declares(client: ClientSpec, name: string): boolean {
  return client.signatures.flat().some((one) => one.name === name || one.properties?.some((p) => p.name === name));
}

/** Whether every form of the constructor needs a parameter, or an option, of this name. */
export function requires({ signatures }: ClientSpec, name: string): boolean {
  const needs = (one: ClientOption): boolean =>
    !one.optional &&
    (one.name === name ||
      (one.accepts.length === 1 && one.properties?.some((inner) => !inner.optional && inner.name === name) === true));
  return signatures.length > 0 && signatures.every((parameters) => parameters.some(needs));
}

/** `<NAME>_<PARAMETER>`: `storage_blob` and `accountName` give STORAGE_BLOB_ACCOUNT_NAME. */
export function variableName(sdk: string, ...path: string[]): string {
  return [sdk.replace(/[^a-z0-9]+/gi, "_"), ...path.flatMap(words)].join("_").toUpperCase();
}

function slot({ name, accepts }: ClientOption, outer: string[], positional: boolean): Slot {
  return { path: [...outer, name], label: words(name).join("_"), accepts, positional };
}
