// Paging that the types did not show, read from the first answer.
import type { Paging } from "../catalog/operation.js";
import { isRecord } from "../values/shapes.js";
import { detect } from "./detect.js";
import { listIn } from "./fields.js";
import { HOLDER, type Input, named, undeclared } from "./inputs.js";
import { TOKEN_ARGUMENT, isPosition, plainName } from "./names.js";
import type { Answer, Source } from "./source.js";
import { linkHeader } from "./styles/link.js";
import { TOKEN_FIELD } from "./styles/token.js";
import { shapeOfValue } from "./values.js";

/** `resumed` says that an earlier answer was a page, so this one is too, though a last page may show no sign of it. */
export function pagingIn({ payload, headers }: Answer, resumed: boolean, source: Source): Paging | undefined {
  const { method, sync } = source;
  if (typeof payload !== "object" || payload === null) return undefined;
  // Most answers end here, before any work on them.
  if (
    !resumed &&
    source.inputs().every((one) => !isPosition(one.name) && !isOpenHolder(one) && !/key|start/.test(one.name))
  )
    return undefined;
  const result = shapeOfValue(payload);
  const list = listIn(result, method);
  if (!list) return resumed ? { style: "token", tokens: {} } : undefined;

  const declared = source.inputs();
  const holder = sync ? undefined : declared.find(isOpenHolder);
  const hasLink = linkHeader(headers) !== undefined;
  const given = holder && source.arguments[holder.path];
  const tokens = list.fields.filter(({ name }) => name !== "next" && TOKEN_FIELD.test(name));
  const keys = [
    ...Object.keys(isRecord(given) ? given : {}),
    ...tokens.map(({ path }) => argumentFor(path.split(".").at(-1) ?? path)),
    ...(hasLink ? ["page"] : []),
  ];
  const guessed =
    holder && !declared.some(({ name }) => isPosition(name))
      ? keys.map((key) => undeclared(`${holder.path}.${key}`))
      : [];
  const inputs = [...declared, ...guessed];

  const found = detect({ method, sync, result, inputs, refused: [], hasLinkHeader: () => hasLink })?.paging;
  // The first page was asked for with no size, and the others must match it.
  if (found) return { ...found, size: undefined };
  const isLastPage = resumed || (list.path === "items" && named(declared, TOKEN_ARGUMENT));
  return isLastPage ? { style: "token", tokens: {}, items: list.path } : undefined;
}

/** An options object of which the types say nothing. */
function isOpenHolder({ name, types, schema }: Input): boolean {
  return HOLDER.test(name) && (types.length === 0 || (types.includes("object") && schema.values !== undefined));
}

/** By custom `nextCursor` goes back as `cursor`, `endCursor` as `after`, and `NextToken` as it is. */
function argumentFor(field: string): string {
  if (plainName(field) === "endcursor") return "after";
  if (plainName(field) === "nexttoken") return field;
  return field.replace(/^next_?(.)/, (_, first: string) => first.toLowerCase()).replace(/^Next/, "");
}
