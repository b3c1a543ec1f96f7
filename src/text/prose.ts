// Docs as an agent is shown them.
const SUMMARY_LIMIT = 160;
const ENTITIES: Record<string, string> = {
  lt: "<",
  gt: ">",
  amp: "&",
  quot: '"',
  "#39": "'",
  "#x60": "`",
  "#x3D": "=",
};
const HTML_TAG =
  /<\/?(?:p|a|b|i|em|strong|br|ul|ol|li|dl|dt|dd|code|note|important|div|span|h\d|pre|fullname)\b[^>]*>/gi;

export function sentencesOf(text: string): string[] {
  return (text.match(/.{12,}?(?:[.!?](?= [A-Z[`*_>-])|$)|.+/g) ?? []).map((sentence) => sentence.trim());
}

export function summaryOf(text: string): string {
  return clip(sentencesOf(text)[0] ?? "", SUMMARY_LIMIT);
}

/** Markup costs an agent tokens and tells it nothing. Notices are dropped so that the text starts with what it does. */
export function plainText(text: string): string {
  const withoutNotices = text.replace(/<(note|important)>[^]*?(<\/\1>|$)/g, " ").replace(/^\s*>.*$/gm, "");
  return (withoutNotices.trim() ? withoutNotices : text)
    .replace(/```[^]*?(```|$)/g, " ")
    .replace(HTML_TAG, (tag) => (/^<\/?(a|b|i|em|code|strong)\b/i.test(tag) ? "" : " "))
    .replace(/\[([^\][]*)\]\([^)\s]*\)/g, "$1")
    .replace(/&(\w+|#\w+);/g, (entity, name: string) => ENTITIES[name] ?? entity)
    .replace(/\\(['"])/g, "$1")
    .replace(/\s+/g, " ")
    .trim();
}

export function clip(text: string, limit: number): string {
  if (text.length <= limit) return text;
  const sentenceEnd = text.lastIndexOf(". ", limit - 1);
  return sentenceEnd > limit / 2 ? text.slice(0, sentenceEnd + 1) : `${text.slice(0, limit - 1).trimEnd()}…`;
}
