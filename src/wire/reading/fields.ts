import { isRecord } from "../../values/shapes.js";
import type { Outgoing } from "../request.js";

export type Fields = Record<string, unknown>;

const known = new WeakMap<object, Fields[]>();

/** The named values of a request: those of its query, then those of its body, or of each message in a batch. */
export function fieldsOf(request: Outgoing): Fields[] {
  const holder = request.body ?? request;
  let fields = known.get(holder);
  if (!fields) known.set(holder, (fields = [formFields(request.query), ...bodyFields(request)]));
  return fields;
}

/** Every text that the request gives for a field, whatever the case of its name. */
export function valuesOf(request: Outgoing, name: RegExp): string[] {
  return fieldsOf(request).flatMap((fields) =>
    Object.entries(fields).flatMap(([key, value]) => (typeof value === "string" && name.test(key) ? [value] : [])),
  );
}

function bodyFields({ body, headers }: Outgoing): Fields[] {
  const text = body?.text.trimStart() ?? "";
  const type = headers.get("content-type") ?? "";
  if (/^application\/graphql(?![\w-])/i.test(type)) return [{ query: text }];
  if (/^multipart\//i.test(type)) return partFields(text);
  if (/^[{[]/.test(text)) return jsonFields(text) ?? text.split("\n").flatMap((line) => jsonFields(line) ?? []);
  return /^[\w.%[\]-]+=/.test(text) ? [formFields(text)] : [];
}

function formFields(text: string): Fields {
  return text ? Object.fromEntries(new URLSearchParams(text)) : {};
}

function jsonFields(text: string): Fields[] | undefined {
  try {
    return [JSON.parse(text) as unknown].flat().filter(isRecord);
  } catch {
    return undefined;
  }
}

/** A GraphQL upload has its document in the part named `operations`. */
function partFields(text: string): Fields[] {
  const parts = [...text.matchAll(/; name="([^"\r\n]{1,80})"\r\n(?:[^\r\n]+\r\n){0,4}\r\n([^\r]*)/g)];
  const fields = Object.fromEntries(parts.map(([, name = "", value = ""]) => [name, value]));
  return [fields, ...(jsonFields(fields.operations ?? "") ?? [])];
}
