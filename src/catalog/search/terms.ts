import { words, wordSet } from "../../text/words.js";

const STOP_WORDS = wordSet(`
  a an and are as at be been being but by can could did do does for from had has have how i if in into is it its just
  may might must of on onto or our please s shall should so some t than that the their them then there these they
  this those to us via was we were what when where whether which who whom whose why will with would you your`);

const IRREGULAR = new Map(
  `people:person children:child indices:index indexes:index aliases:alias statuses:status analyses:analysis
  caches:cache movies:movie cookies:cookie series:series news:news alias:alias canvas:canvas canvases:canvas
  buses:bus matrices:matrix vertices:vertex criteria:criterion schemata:schema cors:cors dns:dns sms:sms tls:tls
  aws:aws https:https`
    .split(/\s+/)
    .map(pairOf),
);

export function singular(word: string): string {
  const irregular = IRREGULAR.get(word);
  if (irregular) return irregular;
  if (word.length < 3 || !word.endsWith("s") || /(ss|us|sis)$/.test(word)) return word;
  if (word.length > 4 && word.endsWith("ies")) return `${word.slice(0, -3)}y`;
  return word.slice(0, /(ss|sh|ch|x)es$/.test(word) ? -2 : -1);
}

/** The past forms that no stemmer can undo. Those that are also nouns or adjectives, such as `left`, are not here. */
const PAST = new Map(
  `began:begin begun:begin bought:buy bound:bind broke:break broken:break brought:bring built:build chose:choose
  chosen:choose drew:draw drawn:draw froze:freeze frozen:freeze gave:give held:hold hid:hide hidden:hide
  kept:keep made:make paid:pay ran:run said:say sent:send sold:sell spent:spend spoke:speak spoken:speak taken:take
  told:tell took:take withdrew:withdraw withdrawn:withdraw wrote:write written:write`
    .split(/\s+/)
    .map(pairOf),
);

function pairOf(pair: string): [string, string] {
  return [pair.slice(0, pair.indexOf(":")), pair.slice(pair.indexOf(":") + 1)];
}

export function presentOf(word: string): string {
  return PAST.get(word) ?? word;
}

export function isStopWord(word: string): boolean {
  return STOP_WORDS.has(word);
}

/** The words by which a text is found. They are not stemmed, so that `customer` can count for more than `custom`. */
export function terms(text: string): string[] {
  return words(text)
    .filter((word) => !STOP_WORDS.has(word))
    .map(singular);
}
