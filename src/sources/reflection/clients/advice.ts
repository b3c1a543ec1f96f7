// The config lines for a credential or an address that did not reach the wire.
import { type Opening, openingsOf } from "../../../auth/openings.js";
import { addressOpenings, tokenOpenings } from "../../../auth/placements.js";
import type { Recipe } from "../../../catalog/blueprint.js";
import type { ClientOrder } from "./build-client.js";

export function credentialAdvice({ sdk, spec }: ClientOrder, recipes: Recipe[], source: string): string {
  const value = `"\${${/[A-Z][A-Z\d_]+$/.exec(source)?.[0] ?? "VARIABLE"}}"`;
  const [likeliest] = tokenOpenings(recipes).filter(({ route, part }) => route.at(-1) === "text" && !part.method);
  const setter = spec.credentialSetter && `client_properties: { ${spec.credentialSetter}: ${value} }`;
  const lines = [likeliest && lineOf(likeliest, value), setter].filter(Boolean).join(" or ");
  return lines
    ? `In the config of ${sdk.name}, write ${lines}, or name the option that the SDK's docs give for it.`
    : `In the config of ${sdk.name}, name the option that the SDK's docs give for it, as in options: { OPTION: ${value} }, or its setter, as in client_properties: { METHOD: ${value} }.`;
}

/** Goes on from "Unset ACME_BASE_URL". */
export function addressAdvice(sdk: string, recipes: Recipe[], source: string): string {
  const value = `"\${${source}}"`;
  const [likeliest] = addressOpenings(openingsOf(recipes));
  return likeliest
    ? `, or in the config of ${sdk} write ${lineOf(likeliest, value)}`
    : `. The SDK's types show no option for an address. If its docs name a property, write client_properties: { PROPERTY: ${value} } in the config of ${sdk}`;
}

function lineOf({ path, part }: Opening, value: string): string {
  return `options: ${(part.method ? [part.name] : path).reduceRight((inner, name) => `{ ${name}: ${inner} }`, value)}`;
}
