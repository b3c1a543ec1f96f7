// A GraphQL answer as a call's data. It is a 200 whether it failed or not.
import { CallError } from "../../contract/call-error.js";
import { identities } from "../../values/identity.js";
import { property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import { RENAMED } from "./default-selection.js";
import { COMPLAINTS, type Composed, IDENTITY, MORE } from "./document.js";
import type { Recipe } from "./recipe.js";

const [MOST_ERRORS, LONGEST_ERROR] = [3, 300];
const TOO_MANY = /page size|\bmax(?:imum)?\b|at most|too (?:large|complex)|complexity|(?<!rate[ -])\blimit of/i;
const CHECK_FIRST = "The write may have happened. Check with a read before sending it again.";

export function readAnswer(body: unknown, recipe: Recipe, composed: Composed): { data: unknown; notice?: string } {
  const errors = [property(body, "errors") ?? []].flat();
  const value = recipe.fields.reduce((holder, name) => property(holder, name), property(body, "data"));
  const list = composed.items && property(value, composed.items.list);
  if (errors.length > 0 && (value === undefined || value === null || (composed.items && !list)))
    throw failure(errors, recipe);
  if (value === undefined && !isRecord(property(body, "data"))) throw notGraphql(body, recipe);

  const notices = errors.length > 0 ? [`The data is partial, and null where it failed: ${listed(errors)}`] : [];
  const complaints = property(value, COMPLAINTS);
  const unfinished: string[] = [];
  const data = tidied(value ?? null, "", unfinished);
  if (Array.isArray(complaints) && complaints.length > 0) {
    const others = Object.entries(isRecord(data) ? data : {}).filter(
      ([key]) => ![composed.complaints, "clientMutationId", "__typename"].includes(key),
    );
    const said = `${composed.complaints}: ${listed(complaints)}`;
    if (others.every(([, field]) => !field)) throw new Error(`The mutation was turned down, with ${said}`);
    notices.push(`The mutation may not have been done, or only in part. It gave ${said}`);
  }
  if (unfinished.length > 0) {
    const more = unfinished.length > 1 ? ` That is the first of ${unfinished.length} such lists.` : "";
    const [first = ""] = unfinished;
    notices.push((composed.items ? first.replace(/ in (?:nodes|edges\.node)\./, " in an item's ") : first) + more);
  }
  const page = composed.items && isRecord(data) ? pageOf(data, composed.items, notices) : data;
  return { data: page, notice: notices.join(" ") || undefined };
}

/** `{nodes, pageInfo}`, whichever list the schema has. A page from the end is a plain list, since no more is fetched. */
function pageOf(
  { nodes, edges, pageInfo, ...others }: Record<string, unknown>,
  { list, keepsEdges }: NonNullable<Composed["items"]>,
  notices: string[],
): unknown {
  const links: unknown[] = Array.isArray(edges) ? edges : [];
  const items =
    list === "nodes" ? (nodes ?? []) : keepsEdges ? links : links.map((edge) => property(edge, "node") ?? null);
  const { __typename: _type, ...page } = isRecord(pageInfo) ? pageInfo : {};
  if (!("hasNextPage" in page) || ("hasPreviousPage" in page && !("endCursor" in page))) {
    if (page.hasPreviousPage)
      notices.push(
        `This is only the end of the list. For earlier items, call again with before: ${JSON.stringify(page.startCursor)}.`,
      );
    return items;
  }
  return {
    nodes: items,
    pageInfo: { ...page, endCursor: page.endCursor ?? property(links.at(-1), "cursor") ?? null },
    ...others,
  };
}

/** Without the fields that were added to the selection. Notes each nested connection that goes on. */
function tidied(value: unknown, path: string, unfinished: string[]): unknown {
  if (Array.isArray(value)) return value.map((item) => tidied(item, path, unfinished));
  if (!isRecord(value)) return value;
  const { [MORE]: page, [COMPLAINTS]: _complaints, [IDENTITY]: id, ...fields } = value;
  const isBackward = property(page, "hasPreviousPage") === true;
  if (isBackward || property(page, "hasNextPage") === true) {
    const cursor = property(page, isBackward ? "startCursor" : "endCursor");
    const how =
      typeof cursor === "string"
        ? `Select it again with ${isBackward ? "before" : "after"}: ${JSON.stringify(cursor)}.`
        : "Select more of it.";
    unfinished.push(`The list in ${path.slice(1)} is only a part: the service has more. ${how}`);
  }
  const tidy = Object.fromEntries(
    Object.entries(fields).map(([key, inner]) => [
      key.replace(RENAMED, ""),
      tidied(inner, `${path}.${key}`, unfinished),
    ]),
  );
  if (id !== undefined) identities.set(tidy, id);
  return tidy;
}

function failure(errors: unknown[], { root, fields, connection }: Recipe): Error {
  // An error below the field shows that the field itself ran.
  const hasRun = errors.some((error) => Number(property(property(error, "path"), "length")) > fields.length);
  if (root === "mutation" && hasRun) {
    const message = `The mutation ran, but its result could not be read: ${listed(errors)}`;
    return new CallError({ code: "outcome_unknown", origin: "sdk", message, hint: CHECK_FIRST });
  }
  const [first] = errors;
  const code =
    property(property(first, "extensions"), "code") ?? property(first, "type") ?? property(first, "errorType");
  // Paging leaves out a size that an error names.
  const advice = connection && TOO_MANY.test(listed(errors)) ? " Ask for fewer at a time with first." : "";
  return Object.assign(new Error(listed(errors) + advice), typeof code === "string" && { code });
}

function notGraphql(body: unknown, { root }: Recipe): CallError {
  const start = typeof body === "string" ? body : isRecord(body) && !("pipe" in body) ? JSON.stringify(body) : "";
  const message = `The answer is not GraphQL${/^\s*</.test(start) ? ": it is an HTML page" : start && `: ${start.slice(0, 10_000)}`}.`;
  return root === "mutation"
    ? new CallError({ code: "outcome_unknown", origin: "sdk", message, hint: CHECK_FIRST })
    : new CallError({
        code: "sdk_error",
        origin: "sdk",
        message,
        hint: "Check the endpoint's address, and any sign-in before it.",
      });
}

/** One cause often fails the same field of every item. */
function listed(errors: unknown[]): string {
  const texts = errors.map((error) => {
    const [message, path] = [property(error, "message"), property(error, "path") ?? property(error, "field")];
    const place = [path ?? []]
      .flat()
      .filter((step) => typeof step === "string")
      .join(".");
    const text = typeof message === "string" ? message : typeof error === "string" ? error : JSON.stringify(error);
    // Cut between words: half a secret would not be recognised.
    const cut = text.length > LONGEST_ERROR ? `${text.slice(0, LONGEST_ERROR).replace(/\S*$/, "")}…` : text;
    return `${cut.replace(/\.$/, "")}${place && ` (at ${place})`}`;
  });
  const distinct = [...new Set(texts)];
  return `${distinct.slice(0, MOST_ERRORS).join("; ")}${distinct.length > MOST_ERRORS ? `; and ${distinct.length - MOST_ERRORS} more` : ""}.`;
}
