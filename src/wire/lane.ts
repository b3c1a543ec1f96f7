import type { Ticket } from "./ticket.js";

/** How long a call waits for calls of the other kind to show up on the wire, while the SDK is not known to queue. */
const PATIENCE_MS = 1000;
const MOST_CLOSED = 256;

/**
 * The calls in one package. Where it queues requests, they run in one another's async context, so reads and writes take
 * turns. Elsewhere each waits only until those of the other kind have been seen to send their own requests.
 */
export class Lane {
  /** The package has been seen to send one call's request from another's context. */
  queues = false;
  readonly open = new Set<Ticket>();
  /** Recent calls, oldest first, whose requests may still be in the SDK's hands. */
  closed: Ticket[] = [];
  private readonly watchers = new Set<() => void>();
  private writers = 0;
  private lastInLine?: Promise<void>;

  /** Gives a promise only if the call has to wait. First come, first served, so that neither kind starves. */
  enter(ticket: Ticket, signal: AbortSignal): Promise<void> | undefined {
    if (!this.lastInLine && this.othersOf(ticket).length === 0) return void this.add(ticket);
    const turn = (this.lastInLine ?? Promise.resolve()).then(async () => {
      await this.until(() => this.othersOf(ticket).every(({ seen }) => seen), signal, PATIENCE_MS);
      await this.until(() => !this.queues || this.othersOf(ticket).length === 0, signal);
      if (ticket.isOpen) this.add(ticket);
      if (this.lastInLine === turn) this.lastInLine = undefined;
    });
    return (this.lastInLine = turn);
  }

  add(ticket: Ticket): void {
    this.open.add(ticket);
    if (ticket.isWriter) this.writers++;
  }

  leave(ticket: Ticket, keptMs: number): void {
    if (!this.open.delete(ticket)) return;
    if (ticket.isWriter) this.writers--;
    this.closed.push(ticket);
    const stale = ({ closedAt }: Ticket): boolean => ticket.closedAt - closedAt > keptMs;
    while (this.closed.length > MOST_CLOSED || (this.closed[0] && stale(this.closed[0]))) this.closed.shift();
    this.changed();
  }

  /** Resolves once the running calls of the other kind have each sent something or ended, or it is plain that they will not. */
  accountedFor(ticket: Ticket): Promise<void> {
    const isClear = (): boolean =>
      !ticket.isOpen || this.othersOf(ticket).every(({ seen, state }) => seen || state === "waiting");
    return this.until(isClear, undefined, PATIENCE_MS);
  }

  /** For when its last SDK is closed. */
  reset(): void {
    this.queues = false;
    this.closed = [];
  }

  changed(): void {
    for (const watcher of this.watchers) watcher();
  }

  private othersOf({ isWriter }: Ticket): Ticket[] {
    const count = isWriter ? this.open.size - this.writers : this.writers;
    return count === 0 ? [] : [...this.open].filter((other) => other.isWriter !== isWriter);
  }

  private async until(holds: () => boolean, signal?: AbortSignal, mostMs?: number): Promise<void> {
    if (holds() || signal?.aborted) return;
    await new Promise<void>((resolve) => {
      const done = (): void => {
        clearTimeout(timer);
        this.watchers.delete(watcher);
        signal?.removeEventListener("abort", done);
        resolve();
      };
      const watcher = (): void => void (holds() && done());
      const timer = mostMs === undefined ? undefined : setTimeout(done, mostMs);
      this.watchers.add(watcher);
      signal?.addEventListener("abort", done);
    });
  }
}
