import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { installLocked, npm } from "../corpus/install.js";

const FOLDER = fileURLToPath(new URL(".", import.meta.url));

export const CONFORMANCE = join(FOLDER, "node_modules/@modelcontextprotocol/conformance/dist/index.js");

/** The binary of Node 22 or 24, installed in this folder on first use. */
export function nodeBinary(major) {
  const binary = join(FOLDER, `node_modules/node${major}/bin`, process.platform === "win32" ? "node.exe" : "node");
  installLocked(FOLDER);
  // The `node` package fetches its binary in an install script, the only one that is run.
  if (!existsSync(binary)) npm(["rebuild", `node${major}`], FOLDER);
  return binary;
}
