import type { SdkSettings } from "../config/settings.js";
import { graphql } from "./graphql/source.js";
import { openapi } from "./openapi/source.js";
import { reflection } from "./reflection/source.js";
import type { Source } from "./source.js";
import { tools } from "./tools/source.js";

/**
 * Each source with the setting that asks for it. An SDK that has none of these is a package. For a kind of API
 * description, `descriptionSource` in `descriptions/source.ts` makes the source.
 */
const SOURCES: [keyof SdkSettings, Source][] = [
  ["tools", tools],
  ["graphql", graphql],
  ["openapi", openapi],
];

export function chooseSource(sdk: SdkSettings): Source {
  return SOURCES.find(([key]) => sdk[key] !== undefined)?.[1] ?? reflection;
}
