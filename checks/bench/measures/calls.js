import { alternating, median, stdio, timed } from "../driver.js";
import { readPhrasings } from "../search/phrasings.js";
import { READ, warm } from "../servers.js";

const [WARM_UP, ROUNDS] = [200, 2000];

/** One read and one search, on servers that are already running. */
export async function calls({ servers }, report) {
  await warm(servers.ours);
  const [ours, baseline] = await Promise.all([stdio(servers.ours), stdio(servers.baseline)]);
  const reads = {
    ours: () => timed(() => ours.call(...READ.ours)),
    baseline: () => timed(() => baseline.call(...READ.baseline)),
  };
  await alternating(WARM_UP, reads);
  const read = await alternating(ROUNDS, reads);
  report.ratio("One read, with validation, policy and redaction", median(read.ours), median(read.baseline), "ms", {
    most: 1.2,
  });

  // Each query is new to the process.
  const queries = readPhrasings().map(({ query }) => query);
  const search = () => timed(() => ours.call("search_operations", { query: queries.pop() }));
  await search();
  const later = await alternating(queries.length, { search, baseline: reads.baseline });
  report.ratio("A later search, against the baseline's call", median(later.search), median(later.baseline), "ms", {
    most: 5,
  });
  await Promise.all([ours.stop(), baseline.stop()]);
}
