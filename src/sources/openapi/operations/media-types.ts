import type { BodyTemplate } from "../template.js";

export function isJson(mediaType: string): boolean {
  return /[/+-]json\s*(?:;|$)|x-amz-json/i.test(mediaType) && !/x-ndjson/i.test(mediaType);
}

export function bodyKind(mediaType: string): BodyTemplate["kind"] {
  if (isJson(mediaType)) return "json";
  if (/^application\/x-www-form-urlencoded/i.test(mediaType)) return "form";
  return /^multipart\//i.test(mediaType) ? "multipart" : "raw";
}
