import type { Outgoing } from "../request.js";
import { valuesOf } from "./fields.js";

const HEADERS = ["x-http-method-override", "x-http-method", "x-method-override"];
const FIELD = /^(?:_method|_?httpmethod|\$httpmethod|x-http-method-override)$/i;

/** The verbs that a request asks the service to take it for. */
export function overridesOf(request: Outgoing): string[] {
  const inHeaders = HEADERS.flatMap((name) => request.headers.get(name)?.split(",") ?? []);
  const mayHaveField = request.body !== undefined || /method/i.test(request.query) || request.query.includes("%");
  return [...inHeaders, ...(mayHaveField ? valuesOf(request, FIELD) : [])].map((verb) => verb.trim().toUpperCase());
}
