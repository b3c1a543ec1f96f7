import { Server } from "node:net";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";

const LULL_MS = 100;
const LONGEST_WAIT_MS = 1500;

/**
 * Closing a listener resets the connections that the system has queued for it, and a proxy cannot tell those from
 * calls that ran. So it is closed in a lull, when the queue is empty. New calls should wait meanwhile, to bring one on.
 */
export async function stopListening(server: Server): Promise<void> {
  const start = Date.now();
  let last = start;
  server.on("connection", () => (last = Date.now()));
  do {
    await sleep(5);
    // Timers run before the queue is polled, and this runs just after.
    await nextTurn();
  } while (Date.now() - last < LULL_MS && Date.now() - start < LONGEST_WAIT_MS);
  // An HTTP server's own close() would also cut idle connections, on which a request may be on its way.
  Server.prototype.close.call(server);
}
