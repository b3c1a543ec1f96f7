// The child process that fills the cache. It is given one ReflectionJob, and exits when the catalog is written.
import { writeCatalog } from "../../../catalog/catalog-file.js";
import type { ReflectionJob } from "../../../catalog/reflected.js";
import { messageOf } from "../../../values/shapes.js";
import { reflect } from "./reflect.js";

try {
  const job = JSON.parse(process.argv[2] ?? "") as ReflectionJob;
  writeCatalog(job.output, await reflect(job));
  // A package with no types gets imported, and may have left timers or sockets behind.
  process.exit(0);
} catch (error) {
  process.stderr.write(`${messageOf(error)}\n`, () => process.exit(1));
}
