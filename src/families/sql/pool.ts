import pLimit from "p-limit";
import pTimeout from "p-timeout";
import type { Mode, Session } from "./dialect.js";
import { ALL_THAT_FITS, Rows, type Window } from "./rows.js";

const MOST_SESSIONS = 4;
const IDLE_MS = 30_000;
/** For a session that has gone quiet, as behind a firewall that dropped it. */
const PATIENCE_MS = 2000;

interface Idle {
  session: Session;
  /** Whether it could be reset. */
  isClean: Promise<boolean>;
  timer: NodeJS.Timeout;
}

export interface Use {
  mode: Mode;
  window: Window;
  signal: AbortSignal;
}

/** The sessions of `sql.*`. Each call has one to itself, in a transaction, and it is reset or closed afterwards. */
export class Pool {
  private readonly idle: Idle[] = [];
  private readonly busy = new Set<Session>();
  private readonly ending = new Set<Promise<unknown>>();
  private readonly inTurn = pLimit(MOST_SESSIONS);
  private closed = false;

  constructor(
    private readonly open: () => Promise<Session>,
    private readonly warn: (error: unknown) => void,
  ) {}

  /** `abandon` stops the session's statement, for work that has what it needs before the statement has ended. */
  use<T>(use: Use, work: (session: Session, abandon: () => void) => Promise<T>): Promise<T> {
    const { signal, mode } = use;
    return this.inTurn(async () => {
      const session = await this.begun(use);
      this.busy.add(session);
      const abandon = (): void => this.abandon(session);
      signal.addEventListener("abort", abandon);
      try {
        signal.throwIfAborted();
        return await pTimeout(work(session, abandon), { milliseconds: Infinity, signal });
      } finally {
        signal.removeEventListener("abort", abandon);
        if (this.busy.delete(session)) this.release(session, mode);
      }
    });
  }

  async close(): Promise<void> {
    for (const session of this.busy) this.abandon(session);
    this.closed = true;
    for (const idle of [...this.idle]) this.retire(idle);
    await Promise.all(this.ending);
  }

  /** A kept session may have died with its server. Nothing of the call has been sent yet, so another is tried. */
  private async begun({ mode, window, signal }: Use): Promise<Session> {
    for (;;) {
      signal.throwIfAborted();
      if (this.closed) throw new Error("The server is closed.");
      const kept = this.idle.pop();
      clearTimeout(kept?.timer);
      const session = kept?.session ?? (await this.open());
      try {
        if (kept && !(await kept.isClean)) throw new Error("The session could not be reset.");
        await session.begin(mode, window);
        return session;
      } catch (error) {
        this.end(session.close());
        if (!kept) throw error;
      }
    }
  }

  /** The answer does not wait for the reset. The next call does. */
  private release(session: Session, mode: Mode): void {
    if (this.closed) return this.end(session.close());
    const reset = pTimeout(session.reset(mode), { milliseconds: 5 * PATIENCE_MS });
    const isClean = reset.then(
      () => true,
      () => (this.retire(idle), false),
    );
    const idle: Idle = { session, isClean, timer: setTimeout(() => this.retire(idle), IDLE_MS).unref() };
    this.idle.push(idle);
  }

  private retire(idle: Idle): void {
    if (!this.idle.includes(idle)) return;
    this.idle.splice(this.idle.indexOf(idle), 1);
    clearTimeout(idle.timer);
    this.end(idle.session.close());
  }

  /** A server does not notice a closed connection until it has something to send. */
  private abandon(session: Session): void {
    if (!this.busy.delete(session)) return;
    const stopper = session.stopper?.();
    const stopped = stopper === undefined ? Promise.resolve() : this.runAside(stopper).catch(this.warn);
    this.end(pTimeout(stopped, { milliseconds: 2 * PATIENCE_MS, message: false }).then(() => session.close()));
  }

  private async runAside(text: string): Promise<void> {
    const aside = await this.open();
    try {
      await aside.run({ text, isQuery: false }, [], new Rows(ALL_THAT_FITS));
    } finally {
      await aside.close();
    }
  }

  private end(closing: Promise<unknown>): void {
    const ended: Promise<unknown> = pTimeout(closing, { milliseconds: 3 * PATIENCE_MS })
      .catch(() => undefined)
      .then(() => this.ending.delete(ended));
    this.ending.add(ended);
  }
}
