// Where types do not say which keys an object has, reflection cannot leave plumbing out, so it is looked for by name.
import type { Form } from "../../catalog/operation.js";
import { isRecord } from "../../values/shapes.js";
import { ADDRESS, CREDENTIAL, nameKey, OVERRIDE, REQUEST_ONLY, ROUTING } from "../plumbing-names.js";
import type { Refusal } from "./refusal.js";

/** An argument that is plainly what is sent, or plainly how it is sent. */
const PAYLOAD = /^(?:body|data|payload|patch|input|resource|requestBody|content|json)$/i;
const SETTINGS = /(?:options?|opts|config|configuration|settings|init|overrides?|extra)\d*$/i;
/** Keys under which SDKs nest the settings of a request. */
const NESTED_SETTINGS =
  /^(?:request|requestoptions|requestconfig|options|opts|config|fetchoptions|axios|http|init|transport)$/;

export function plumbingInOpenObject(
  forms: Form[],
  args: Record<string, unknown>,
  reading: boolean,
): Refusal | undefined {
  const declared = new Set(forms.flatMap(({ input }) => Object.keys(input.properties ?? {})));
  for (const form of forms) {
    const columns = form.input.opaque ? Object.entries(args).filter(([name]) => !declared.has(name)) : [];
    const column = search(Object.fromEntries(columns), reading, true);
    if (column) return { path: column, reason: `refused: ${OVERRIDE}` };
    for (const [name, schema] of Object.entries(form.input.properties ?? {})) {
      const open = schema.opaque ?? schema.items?.opaque;
      if (!open || (PAYLOAD.test(name) && !reading)) continue;
      const path = search(args[name], reading || SETTINGS.test(name), true);
      if (path) return { path: [name, ...path], reason: `refused: ${OVERRIDE}` };
    }
  }
  return undefined;
}

/** `strict`: no resource is being described here, so a `url` or a `host` can only be the request's own. */
function search(value: unknown, strict: boolean, top: boolean): string[] | undefined {
  if (!isRecord(value) && !Array.isArray(value)) return undefined;
  for (const [key, inner] of Object.entries(value)) {
    const name = nameKey(key);
    const steers = CREDENTIAL.has(name) || REQUEST_ONLY.has(name) || name === "method" || name === "headers";
    if (ROUTING.has(name) || (top && (steers || (strict && ADDRESS.has(name))))) return [key];
    const settings = NESTED_SETTINGS.test(name);
    const path = search(inner, strict || settings, settings || (top && Array.isArray(value)));
    if (path) return [key, ...path];
  }
  return undefined;
}
