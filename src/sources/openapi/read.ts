import type { SdkSettings } from "../../config/settings.js";
import type { Described, Documents } from "../descriptions/kind.js";
import type { OpenOptions } from "../source.js";
import { Description } from "./document/description.js";
import { parseFiles } from "./document/files.js";
import { buildOperations } from "./operations/build.js";

const EXAMPLES = 3;

export async function readOpenApi(documents: Documents, sdk: SdkSettings, options: OpenOptions): Promise<Described> {
  if (!documents.main) throw new Error(`${sdk.name} has no OpenAPI description.`);
  const first = await documents.read(documents.main);
  const repeats: string[] = [];
  const description = new Description(await parseFiles(first, documents, repeats), first.label, first.address);
  const { notices = [], ...described } = await buildOperations(description, sdk, options);
  const { operations, skipped } = described;
  const reasons = someOf(skipped.map(({ path, reason }) => `${path} (${reason})`));
  if (operations.length + skipped.length === 0) throw new Error(`${first.label} lists no operations under "paths".`);
  if (operations.length === 0)
    throw new Error(`${first.label} has no operation that can be called. Skipped: ${reasons}.`);
  if (reasons) notices.push(`Skipped, of ${operations.length + skipped.length} operations: ${reasons}.`);
  const untyped = [...description.faults].filter((fault) => !skipped.some(({ reason }) => reason === fault));
  if (untyped.length > 0) notices.push(`Some values are left untyped: ${someOf(untyped)}.`);
  return { ...described, notices: [...notices, ...repeats.slice(0, EXAMPLES)] };
}

function someOf(texts: string[]): string {
  const more = texts.length - EXAMPLES;
  return texts.slice(0, EXAMPLES).join("; ") + (more > 0 ? `; and ${more} more` : "");
}
