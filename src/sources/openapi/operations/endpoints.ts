import type { Skipped } from "../../../catalog/reflected.js";
import { isRecord } from "../../../values/shapes.js";
import type { Description } from "../document/description.js";
import { Broken, type Node, nodeOf } from "../document/nodes.js";

const VERBS = new Set(["get", "put", "post", "delete", "options", "head", "patch", "trace", "query"]);

/** One verb on one path. */
export interface Endpoint {
  verb: string;
  /** As the description wrote it. */
  route: string;
  operation: Node;
  /** What the verbs of its path share. */
  item: Node;
}

export function endpointsOf(description: Description): { endpoints: Endpoint[]; skipped: Skipped[] } {
  const endpoints: Endpoint[] = [];
  const skipped: Skipped[] = [];
  const orSkip = (path: string, read: () => void): void => {
    try {
      read();
    } catch (error) {
      if (!(error instanceof Broken)) throw error;
      skipped.push({ path, reason: error.message });
    }
  };
  const paths = [description.root.paths, description.root["x-ms-paths"]].flatMap((one) =>
    Object.entries(description.followIfSound(one)),
  );
  for (const [route, written] of paths.filter(([key]) => !key.startsWith("x-"))) {
    orSkip(route, () => {
      if (!isRecord(written)) throw new Broken("it is not an object of verbs");
      const item = description.follow(written);
      for (const [key, value] of Object.entries(item).filter(([name]) => VERBS.has(name.toLowerCase()))) {
        const verb = key.toUpperCase();
        orSkip(`${verb} ${route}`, () => {
          if (nodeOf(value) !== value) throw new Broken("it is not an object");
          endpoints.push({ verb, route, item, operation: description.follow(value) });
        });
      }
    });
  }
  return { endpoints, skipped };
}
