import type { Operation, Paging, PagingStyle } from "../catalog/operation.js";
import type { PagingRule } from "../config/settings.js";
import { USUAL_PAGE_SIZE } from "./detect.js";

/** How an operation pages once the operator has had a say. `false` is off; absent leaves it to the answer. */
export function pagingFor(
  { paging }: Pick<Operation, "paging">,
  rule: PagingRule | false | undefined,
): Paging | false | undefined {
  if (!rule) return rule ?? paging;
  const size = rule.size === undefined ? undefined : { argument: rule.size, most: rule.maxSize ?? USUAL_PAGE_SIZE };
  return { ...styleOf(rule), items: rule.items, more: rule.more, size };
}

function styleOf({ style, argument = "", next, id = "id", firstPage = 1, total }: PagingRule): PagingStyle {
  switch (style) {
    case "token":
      return { style, tokens: { [argument]: next ?? "" } };
    case "link":
      return { style, link: next };
    case "last_id":
      return { style: "last-id", argument, id, last: next };
    case "page":
      return { style, argument, first: firstPage, total };
    case "offset":
      return { style, argument, total };
  }
}
