// The words that APIs use for paging. Each pattern is tried on a name as `plainName` spells it.
import { byName } from "../text/by-name.js";

export const plainName: (name: string) => string = byName((name) => name.toLowerCase().replaceAll(/[^a-z0-9]/g, ""));

/** Arguments that take an opaque position. */
export const TOKEN_ARGUMENT =
  /^(?:(?:next|start|starting|after|page|paging|pagination|nextpage|continuation|continue|skip)(?:token|cursor|marker)|cursor|marker|continue|continuation|bookmark|after|pagenext|iterator)$/;
export const PAGE_ARGUMENT = /^page(?:number|num|no|index)?$/;
export const OFFSET_ARGUMENT = /^(?:offset|skip|startat|startindex|pageoffset)$/;
export const LAST_ID_ARGUMENT = /^(?:startingafter|startafter|afterid|startafterid|lastid)$/;

/** Any argument that says where a page starts. */
export function isPosition(name: string): boolean {
  const patterns = [TOKEN_ARGUMENT, PAGE_ARGUMENT, OFFSET_ARGUMENT, LAST_ID_ARGUMENT, /^(?:since|before|start)$/];
  return patterns.some((pattern) => pattern.test(name));
}

/** Arguments that set the size of a page, the plainest first. */
export const SIZE_ARGUMENTS = [
  /^(?:perpage|pagesize|maxpagesize|pagelimit|pagelen|(?:items|results|hits)perpage)$/,
  /^max(?:results|items|keys|records|uploads|parts|buckets)$/,
  /^(?:limit|first|take)$/,
];

/** Names that are a page's size only beside a certain position, and that position. */
export const PAIRED_SIZES: [size: RegExp, position: RegExp][] = [
  [/^max$/, /^(?:first|offset)$/],
  [/^top$/, /^skip$/],
  [/^count$/, /^(?:offset|skip)$/],
];

export const MORE_FIELD =
  /^(?:has(?:more|next)(?:page|pages|items|results)?|more(?:results|items|available|records)?|moreitemsincollection|istruncated)$/;
export const TOTAL_FIELD = /^total(?:count|items|results|records|elements|size|entries|hits|recordcount|itemcount)?$/;
export const CURRENT_PAGE_FIELD = /^(?:current)?page(?:number|index)?$/;
export const PAGE_COUNT_FIELD = /^(?:totalpages|pages|pagecount|lastpage|numpages|nbpages)$/;
export const NEXT_LINK_FIELD = /^(?:odata)?next(?:page)?(?:url|uri|link|href)$/;

/** Fields that tell where the next page is, which are stale once it has been fetched. */
export const POSITION_FIELD = /^(?:odata)?next|^lastevaluated|token$|cursor$|marker$|^continu/;

/** Objects in a response that describe the page rather than being data. */
export const ABOUT_PAGE =
  /^(?:(?:response|list)?meta(?:data)?|pag(?:es?|ing|ination)(?:info|meta|metadata)?|links?|cursors?|next|nextpage|info)$/;

/** Fields that show the object around them to describe a page, whatever it is called. */
export const ONLY_OF_PAGES =
  /^(?:next(?:page)?(?:token|cursor|marker)|nextpage|pagination|has(?:more|next)(?:page|pages)?|(?:num|total)pages)$/;

/** The usual names of a response's list, the surest first. */
export const LIST_FIELDS = [
  /^(?:items|data|results|nodes|values?|records|contents|instances)$/,
  /^(?:edges|entries|rows|hits|matches|list|elements|content|resources|objects|documents|docs|result)$/,
];

/** Lists that stand beside the one that was asked for. */
export const SIDE_LIST = /(?:errors|warnings|failures|prefixes|links|unreachable|included|includes|facets|columns)$/;
