import type { Bounds } from "../../pagination/drain.js";
import type { Pages } from "../../pagination/page.js";
import { property } from "../../values/members.js";
import type { RunningCall } from "../running-call.js";
import { send } from "../sending/send.js";

/** The pages of an operation that is told which items are wanted, so that it need fetch no others. */
export async function* windows(call: RunningCall, from: number, { limit, chars }: Bounds): Pages {
  for (let skip = from; ;) {
    const window = { skip, rows: limit, chars };
    const answer = await send(call, { ...call.plan, arguments: { ...call.plan.arguments, window } });
    const [given, more, notice] = ["items", "more", "notice"].map((key) => property(answer, key));
    const items: unknown[] = Array.isArray(given) ? given : [];
    skip += items.length;
    const next = more ? { passed: skip } : "end";
    yield { items, lists: {}, fields: {}, next, notice: typeof notice === "string" ? notice : undefined };
  }
}
