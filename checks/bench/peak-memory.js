// Preloaded as peak-memory.js?FILE: each process adds its peak resident size, in kilobytes, to that file.
import { appendFileSync } from "node:fs";

const file = decodeURIComponent(new URL(import.meta.url).search.slice(1));
process.on("exit", () => appendFileSync(file, `${process.resourceUsage().maxRSS}\n`));
