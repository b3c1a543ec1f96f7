import { Worker } from "node:worker_threads";
import pLimit from "p-limit";
import { CallError } from "../contract/call-error.js";
import { untilAborted } from "../executor/sending/deadline.js";
import type { Ending, FromWorker, GuestCall, Order, Settlement } from "./messages.js";

const [MOST_RUNNING, MOST_WAITING, MOST_IDLE] = [8, 32, 2];
/** Every bundled chunk sits beside it in dist/. */
const ENTRY = new URL("sandbox.js", import.meta.url);

export interface Host {
  onCall(call: GuestCall): Promise<Settlement>;
  onLog(line: string): void;
}

/** The threads of one server's programs. A thread is kept for the next run; the sandbox in it is not. */
export class Workers {
  private readonly idle: Worker[] = [];
  private readonly inTurn = pLimit(MOST_RUNNING);

  /** Rejects with the signal's reason, having ended the thread. */
  run(order: Order, host: Host, signal: AbortSignal): Promise<Ending> {
    if (this.inTurn.pendingCount >= MOST_WAITING) {
      const message = `${MOST_RUNNING} programs are running, and ${MOST_WAITING} more are waiting.`;
      throw new CallError({
        code: "rate_limited",
        origin: "server",
        message,
        hint: "Nothing was run. Try again shortly.",
      });
    }
    return untilAborted(
      signal,
      this.inTurn(() => this.runNow(order, host, signal)),
    );
  }

  async close(): Promise<void> {
    await Promise.all(this.idle.splice(0).map((worker) => worker.terminate()));
  }

  private async runNow(order: Order, host: Host, signal: AbortSignal): Promise<Ending> {
    signal.throwIfAborted();
    // It is given no variable, and none of this process's flags.
    const worker = this.idle.pop() ?? new Worker(ENTRY, { env: {}, execArgv: [], resourceLimits: { stackSizeMb: 16 } });
    let ending: Ending | undefined;
    worker.ref();
    try {
      return (ending = await untilAborted(signal, converse(worker, order, host)));
    } finally {
      worker
        .removeAllListeners("message")
        .removeAllListeners("error")
        .on("error", () => undefined)
        .unref();
      if (ending && !ending.isSpent && !signal.aborted && this.idle.length < MOST_IDLE) this.idle.push(worker);
      else void worker.terminate();
    }
  }
}

function converse(worker: Worker, order: Order, host: Host): Promise<Ending> {
  const settled: Settlement[] = [];
  let isOver = false;
  // The thread may be running another program by the time that a late answer comes.
  const flush = (): void => void (isOver || worker.postMessage({ settle: settled.splice(0) }));
  return new Promise((resolve, reject) => {
    worker.on("error", reject).on("message", (message: FromWorker) => {
      if ("log" in message) return host.onLog(message.log);
      if ("end" in message) {
        isOver = true;
        return resolve(message.end);
      }
      for (const call of message.calls)
        host.onCall(call).then((one) => settled.push(one) === 1 && setImmediate(flush), reject);
    });
    worker.postMessage({ run: order });
  });
}
