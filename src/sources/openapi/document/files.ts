// A description may be split into files, which name one another by `$ref`.
import pLimit from "p-limit";
import { messageOf } from "../../../values/shapes.js";
import type { Document, Documents } from "../../descriptions/kind.js";
import { type Parsed, parse } from "./parse.js";

const AT_ONCE = 8;

/** By its URL, what a file holds or why it cannot be had. The first file is under the empty name. */
export type Files = Map<string, { value: unknown } | { fault: string }>;

/** Parses a description and the files that it names. Afterwards each `$ref` begins with its file's name in `Files`. */
export async function parseFiles(first: Document, documents: Documents, notices: string[]): Promise<Files> {
  const files: Files = new Map();
  const limit = pLimit(AT_ONCE);
  const take = async ({ value, references, notice }: Parsed, own: string, base: URL): Promise<void> => {
    files.set(own, { value });
    if (notice) notices.push(notice);
    const wanted: URL[] = [];
    for (const reference of references) {
      const { $ref } = reference;
      if ($ref.startsWith("#")) {
        if (own) reference.$ref = own + $ref;
        continue;
      }
      const [address = "", pointer = ""] = $ref.split("#");
      if (!URL.canParse(address, base.href)) continue;
      const url = new URL(address, base);
      const name = url.href === first.address.href ? "" : url.href;
      reference.$ref = `${name}#${pointer}`;
      if (files.has(name)) continue;
      files.set(name, { value: undefined });
      wanted.push(url);
    }
    await Promise.all(wanted.map(follow));
  };
  const follow = async (url: URL): Promise<void> => {
    try {
      const { text, label, address } = await limit(() => documents.read(url));
      await take(await parse(text, label), url.href, address);
    } catch (error) {
      files.set(url.href, { fault: messageOf(error).replace(/\.$/, "") });
    }
  };
  await take(await parse(first.text, first.label), "", first.address);
  return files;
}
