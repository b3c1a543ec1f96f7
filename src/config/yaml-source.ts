import { LineCounter, isAlias, isMap, isNode, isScalar, isSeq, parseDocument, visit } from "yaml";
import { camelCase } from "../text/spelling.js";
import { messageOf } from "../values/shapes.js";
import { ConfigError, pathText, type KeyPath } from "./config-error.js";
import { readText } from "./text-file.js";

/** A YAML or JSON file, parsed, that still knows how and where each value was written. */
export interface YamlSource {
  value: unknown;
  /** `FILE:LINE: key.path`, with the keys spelled as in the file. */
  locate: (path: KeyPath) => string;
  isQuoted: (path: KeyPath) => boolean;
}

// YAML would take the braces in `{region: ${REGION}}` for a mapping, so private-use characters stand in for them.
const OPEN = "\uE000";
const CLOSE = "\uE001";

export function readYaml(file: string): YamlSource {
  const text = readText(file)
    .replace(/\r\n?/g, "\n")
    .replace(/\$\{([^{}\n"']*)\}/g, `$$${OPEN}$1${CLOSE}`);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true, logLevel: "error" });
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const fail = (offset: number, message: string): never => {
    throw new ConfigError(`${file}:${lineAt(offset)}: ${message}`);
  };

  const fault = document.errors[0] ?? document.warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
  // In YAML these are text, so the parser would blame something else, or nothing.
  const comment = /^\s*(?:[{[][^]*?\n\s*)??(?=\/[/*])/.exec(text);
  if (comment) fail(comment[0].length, "JSON has no // or /* comments. Remove this one, or start it with #.");
  if (fault) fail(fault.pos[0], explain(fault, text.split("\n")[lineAt(fault.pos[0]) - 1] ?? ""));
  visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document)) fail(alias.range?.[0] ?? 0, mustQuote("*"));
    },
    Scalar(_, scalar) {
      if (typeof scalar.value === "string") scalar.value = scalar.value.replaceAll(OPEN, "{").replaceAll(CLOSE, "}");
    },
  });

  /** Follows a path as far as the file has it. */
  const follow = (path: KeyPath): { node: unknown; offset: number; written: PropertyKey[] } => {
    let node: unknown = document.contents;
    let offset = document.contents?.range[0] ?? 0;
    const written = path.map((key) => {
      const parent = isAlias(node) ? node.resolve(document) : node;
      const pairs = isMap(parent) ? parent.items : [];
      const pair =
        pairs.find((item) => String(item.key) === key) ?? pairs.find((item) => camelCase(String(item.key)) === key);
      node = isSeq(parent) && typeof key === "number" ? parent.items[key] : pair?.value;
      const mark = pair?.key ?? node;
      if (isNode(mark) && mark.range) offset = mark.range[0];
      return pair ? String(pair.key) : key;
    });
    return { node, offset, written };
  };

  let value: unknown;
  try {
    value = document.toJS();
  } catch (error) {
    fail(0, messageOf(error));
  }
  return {
    value,
    locate(path) {
      const { offset, written } = follow(path);
      return `${file}:${lineAt(offset)}${written.length ? `: ${pathText(written)}` : ""}`;
    },
    isQuoted(path) {
      const { node } = follow(path);
      const scalar = isAlias(node) ? node.resolve(document) : node;
      return !isScalar(scalar) || scalar.type !== "PLAIN";
    },
  };
}

/** The line itself is never repeated: it may hold a credential. */
function explain(fault: { code: string; message: string }, line: string): string {
  if (fault.code === "TAB_AS_INDENT" || /^ *\t/.test(line))
    return "YAML does not allow tabs as indentation. Use spaces.";
  if (line.includes("\u00A0")) return "this line holds a no-break space, as pasted text can. Retype its spaces.";
  if (line.startsWith("```")) return "this line is a Markdown code fence. Remove it, and the one at the end.";
  if (fault.code === "DUPLICATE_KEY") return "a key is set twice in the same mapping. Keep one.";
  if (fault.code === "MULTIPLE_DOCS") return "the file holds more than one YAML document. Remove this ---.";
  const special = /(?:^|[:-] |[[{,])\s*([*@!`%])/.exec(line.replace(/"[^"]*"|'[^']*'/g, ""))?.[1];
  return special ? mustQuote(special) : `not valid YAML or JSON: ${fault.message}.`;
}

function mustQuote(character: string): string {
  const example = { "*": ', as in "*.list*"', "@": ', as in "@slack/web-api"' }[character] ?? "";
  return `a value that starts with ${character} must be in quotes${example}.`;
}
