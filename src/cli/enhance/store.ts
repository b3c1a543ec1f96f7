import { existsSync } from "node:fs";
import { type Document, isMap, parseDocument } from "yaml";
import {
  ENHANCEMENTS_VERSION,
  type Enhancement,
  type Enhancements,
  readEnhancements,
} from "../../config/enhancements.js";
import { readText, replaceText } from "../../config/text-file.js";
import { readYaml } from "../../config/yaml-source.js";

const EMPTY = `# Descriptions written by a model, through \`sdk2mcp enhance\`. Edit them freely: it only ever adds what is missing.
# Delete an entry to have it written again, or leave it as "" to keep it blank.
version: ${ENHANCEMENTS_VERSION}
`;

/** Throws if the file is there and cannot be read, so that it is never written over. */
export function stored(file: string): Enhancements {
  if (!existsSync(file)) return {};
  const { value, locate } = readYaml(file);
  return readEnhancements(value, locate);
}

/** Adds what the file lacks. It is read again each time, because a person may be editing it. */
export function add(file: string, found: Map<string, Enhancement>): void {
  const known = stored(file);
  const text = existsSync(file) ? readText(file) : "";
  const document = parseDocument(parseDocument(text).contents ? text : text + EMPTY);
  for (const [id, { description, parameters }] of found) {
    if (description !== undefined && known[id]?.description === undefined)
      set(document, ["operations", id, "description"], description);
    for (const [name, text] of Object.entries(parameters)) {
      if (!Object.hasOwn(known[id]?.parameters ?? {}, name))
        set(document, ["operations", id, "parameters", name], text);
    }
  }
  replaceText(file, document.toString({ lineWidth: 0 }));
}

function set(document: Document, path: string[], text: string): void {
  // A key that was left blank holds null, which nothing can be put into.
  for (let length = 1; length < path.length; length++) {
    if (!isMap(document.getIn(path.slice(0, length), true)))
      document.setIn(path.slice(0, length), document.createNode({}, { flow: false }));
  }
  document.setIn(path, text);
}
