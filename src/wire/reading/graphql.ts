import type { Outgoing } from "../request.js";
import { fieldsOf } from "./fields.js";

export interface Document {
  text: string;
  kind: "query" | "mutation";
}

/** Strings and comments come first, so that nothing inside one is taken for a keyword. */
const TOKEN = /"""(?:\\"""|[^])*?"""|"(?:\\.|[^"\\\r\n])*"|#[^\r\n]*|[_A-Za-z]\w*|[^\s,\uFEFF]/g;
const KEYWORD = /^(?:query|mutation|subscription|fragment)$/;

/** The GraphQL documents that a request would run. */
export function documentsIn(request: Outgoing): Document[] {
  return fieldsOf(request).flatMap(({ query, mutation, operationName }): Document[] => {
    const text = typeof query === "string" ? query : mutation;
    const operations = typeof text === "string" ? operationsIn(text) : [];
    if (typeof text !== "string" || operations.length === 0) return [];
    const named = operations.filter(({ name }) => name !== undefined && name === operationName);
    const mutates = (named.length > 0 ? named : operations).some(({ kind }) => kind === "mutation");
    return [{ text, kind: mutates ? "mutation" : "query" }];
  });
}

/** Only the outermost definitions are read. Text that is no GraphQL has none. */
function operationsIn(text: string): { kind: string; name?: string }[] {
  const operations = [];
  let [depth, head]: [number, string[]] = [0, []];
  for (const [token] of text.matchAll(TOKEN)) {
    if (token.startsWith("#") || token.startsWith('"')) continue;
    if (depth === 0 && head.length === 0 && token !== "{" && !KEYWORD.test(token)) break;
    if (depth === 0 && token === "{") {
      const [kind = "query", name] = head;
      if (kind !== "fragment") operations.push({ kind, name });
      head = [];
    } else if (depth === 0) head.push(token);
    if (token === "{" || token === "(") depth++;
    else if (token === "}" || token === ")") depth--;
  }
  return operations;
}
