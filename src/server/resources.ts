import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Resource } from "@modelcontextprotocol/server";
import type { Settings } from "../config/settings.js";
import type { Engine } from "../engine/engine.js";
import { guide } from "./guide.js";

export interface Readable extends Resource {
  read: () => Promise<string>;
}

const mimeType = "text/markdown";

/** The guide, and the README of each SDK that ships one. */
export async function resourcesOf(engine: Engine, settings: Settings): Promise<Readable[]> {
  const readmes = (await engine.reports()).flatMap(({ name, module, location }) => {
    const root = location?.root;
    const file =
      root &&
      readdirSync(root)
        .sort()
        .find((entry) => /^readme(?:\.(?:md|markdown|txt))?$/i.test(entry));
    if (!root || !file) return [];
    const read = (): Promise<string> => Promise.resolve(engine.redact(readFileSync(join(root, file), "utf8")));
    return [
      {
        uri: `sdk2mcp://readme/${name}`,
        name: `${name} README`,
        description: `The README of ${location.kind === "local" ? name : module}.`,
        mimeType,
        read,
      },
    ];
  });
  const description = "The operations that this server permits, and how to use them.";
  return [
    { uri: "sdk2mcp://guide", name: "guide", description, mimeType, read: () => guide(engine, settings) },
    ...readmes,
  ];
}
