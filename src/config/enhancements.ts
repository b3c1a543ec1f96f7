import { isRecord } from "../values/shapes.js";
import { ConfigError } from "./config-error.js";

export const ENHANCEMENTS_VERSION = 1;

/** Text for what an SDK leaves undescribed, by operation id. Nothing but text is ever read from it. */
export type Enhancements = Record<string, Enhancement>;

export interface Enhancement {
  description?: string;
  parameters: Record<string, string>;
}

/** Checks the content of an enhancements file. `locate` names a place in it. */
export function readEnhancements(content: unknown, locate: (path: string[]) => string): Enhancements {
  if (content === null || content === undefined) return {};
  const mapping = (value: unknown, path: string[]): [string, unknown][] => {
    if (value === null || value === undefined || isRecord(value)) return Object.entries(value ?? {});
    throw new ConfigError(`${locate(path)}: expected a mapping.`);
  };
  const text = (value: unknown, path: string[]): string => {
    if (value === null || typeof value === "string" || typeof value === "number") return String(value ?? "").trim();
    throw new ConfigError(`${locate(path)}: expected text.`);
  };
  const { version, operations } = Object.fromEntries(mapping(content, []));
  if (Number(version) !== ENHANCEMENTS_VERSION) {
    throw new ConfigError(
      `${locate(["version"])}: this release reads version ${ENHANCEMENTS_VERSION}, and the file says ${JSON.stringify(version) ?? "nothing"}.`,
    );
  }
  const entries = mapping(operations, ["operations"]).map(([id, entry]): [string, Enhancement] => {
    const at = ["operations", id];
    const { description, parameters } = Object.fromEntries(mapping(entry, at));
    const texts = mapping(parameters, [...at, "parameters"]).map(([name, value]): [string, string] => [
      name,
      text(value, [...at, "parameters", name]),
    ]);
    return [
      id,
      {
        description: description === undefined ? undefined : text(description, [...at, "description"]),
        parameters: Object.fromEntries(texts),
      },
    ];
  });
  return Object.fromEntries(entries);
}
