const WORD = /[A-Z]+s(?![a-z])|[A-Z]+\d*(?![a-z])|[A-Z]?[a-z]+\d*|\d+/g;

/** The lower-case words of an identifier or a sentence: `listAPIResources` gives list, api, resources. */
export function words(text: string): string[] {
  return (text.match(WORD) ?? []).map((word) => word.toLowerCase());
}

/** A table of words, written with white space between them. */
export function wordSet(text: string): Set<string> {
  return new Set(text.trim().split(/\s+/));
}
