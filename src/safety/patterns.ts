import picomatch from "picomatch";

export interface Pattern {
  text: string;
  /** Whether it matches any of an operation's names. */
  matches(names: string[]): boolean;
}

/** A case-insensitive glob whose `*` crosses dots. It is compiled when first tried, which a warm start never does. */
export function pattern(text: string): Pattern {
  let expression: RegExp | undefined;
  return {
    text,
    matches(names) {
      const compiled = (expression ??= picomatch.makeRe(text, { nocase: true, dot: true, bash: true, nonegate: true }));
      return names.some((name) => compiled.test(name));
    },
  };
}

/** A table keyed by patterns, most specific first: the more literal characters, the more specific; then the later. */
export function patternTable<T>(table: Record<string, T>): (Pattern & { value: T })[] {
  const literals = ({ text }: Pattern): number => text.replaceAll("*", "").length;
  return Object.entries(table)
    .map(([text, value]) => ({ ...pattern(text), value }))
    .reverse()
    .sort((a, b) => literals(b) - literals(a));
}
