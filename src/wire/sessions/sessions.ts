import type { Socket } from "node:net";
import { Session } from "./session.js";

/** What the keeper of a client does for its connections. */
export interface Keeper {
  /** A connection has gone, and with it this, which a later call would rely on. */
  onLost(held: string): void;
  /** A call has left something on a connection for the next. */
  onHeld(): void;
  /** Has connections cut, and then closes the client if `closes`. */
  stop(sessions: Session[], closes: boolean): void;
}

/** The connections of one client, and the calls that are using it. */
export class Sessions {
  /** How many have closed since the client became ready. */
  losses = 0;
  private readonly open = new Set<Session>();
  private readonly calls = new Set<object>();
  /** It was connected when it became ready, so it may never connect again. */
  private cameConnected = false;
  private readonly waiters = new Set<() => void>();
  private wasInterrupted = false;

  constructor(private readonly keeper: Keeper) {}

  add(socket: Socket, path: string | undefined): Session {
    const session = new Session(socket, path);
    this.open.add(session);
    socket.once("close", () => {
      this.open.delete(session);
      if (session.kind === "held") this.losses++;
      this.reportLoss(session);
    });
    return session;
  }

  /** Told when the client has been built and connected. */
  ready(): void {
    this.cameConnected = this.areOpen;
    this.losses = 0;
  }

  get areOpen(): boolean {
    return [...this.open].some(({ kind }) => kind !== "http");
  }

  /** Whether the next call needs a new client. */
  get areSpent(): boolean {
    return this.wasInterrupted || (this.cameConnected && this.areGone);
  }

  /** Whether it had connections, and has none left. */
  get areGone(): boolean {
    return this.losses > 0 && !this.areOpen;
  }

  /** `tell` is told if every connection is cut. Returns what takes that back. */
  whenCut(tell: () => void): () => void {
    this.waiters.add(tell);
    return () => void this.waiters.delete(tell);
  }

  join(call: object): void {
    this.calls.add(call);
  }

  leave(call: object, wasStopped: boolean): void {
    if (!this.calls.delete(call)) return;
    const isLast = this.calls.size === 0;
    const held = [...this.open].filter(({ kind }) => kind === "held");
    // A driver may write from a queue, in no call's context. What is left when the last call leaves is its own.
    const own = held.filter(({ users }) => isLast || users.has(call));
    for (const session of own) session.users.delete(call);
    if (wasStopped && held.length > 0) this.wasInterrupted = true;
    if (!wasStopped) for (const session of own) this.noteHeld(session);
    if (!this.wasInterrupted || !(wasStopped || isLast)) return;
    for (const session of own) this.reportLoss(session);
    // A client left with no connection would open another, and send the same work again.
    const cutsAll = own.length === held.length;
    this.keeper.stop(own, cutsAll);
    if (cutsAll) for (const tell of this.waiters) tell();
  }

  /** Told when another client takes over. A transaction that nobody can reach must not keep its locks. */
  retire(): void {
    const abandoned = [...this.open].filter((session) => this.reportLoss(session));
    // One that reconnects by itself would compete with the new client, for a broker's client id, say.
    const closes = this.losses > 0 && this.calls.size === 0;
    if (abandoned.length > 0 || closes) this.keeper.stop(abandoned, closes);
  }

  private noteHeld(session: Session): void {
    session.spansCalls = session.holds() !== undefined;
    if (session.spansCalls) this.keeper.onHeld();
  }

  private reportLoss(session: Session): boolean {
    const held = session.spansCalls ? session.holds() : undefined;
    session.spansCalls = false;
    if (held) this.keeper.onLost(held);
    return held !== undefined;
  }
}
