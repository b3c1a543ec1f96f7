import type { SdkSettings } from "../config/settings.js";
import { CallError } from "../contract/call-error.js";
import type { BaseUrl } from "./base-url.js";
import { OwnOrigins } from "./destinations.js";
import type { GuardedCall } from "./guarded-call.js";
import { Lane } from "./lane.js";
import type { Proxies } from "./proxy/variables.js";
import { Rehearsal, type Rehearsed } from "./rehearsal.js";
import { type Guard, guards, scopes } from "./scope.js";
import type { Sessions } from "./sessions/sessions.js";
import { addTap, installTaps } from "./taps/install.js";
import { moveFetches } from "./taps/moved.js";
import { quietly } from "./taps/quiet.js";
import { Ticket } from "./ticket.js";

export interface WireOptions {
  sdk: SdkSettings;
  /** Stands for the package. Node loads it once, so every SDK that serves it may share a queue. */
  packageKey: string;
  /** Whether its requests are held to the rules. */
  judged: boolean;
  /** Whether its calls can be expected to send HTTP requests at all. */
  talksHttp: boolean;
  proxies?: Proxies;
  secrets: ReadonlySet<string>;
  onStray: (refusal: CallError) => void;
}

/** One is never dropped: a package stays loaded, and its timers keep the scope in which they were made. */
const lanes = new Map<string, { lane: Lane; users: number }>();

/** The guard on one SDK's requests, from its first call until it is closed. */
export class Wire {
  private readonly guard: Guard;
  private uninstall?: () => void;
  private isAsked = false;
  private endWait?: (closed: Error | undefined) => void;

  constructor(private readonly options: WireOptions) {
    const { sdk, packageKey, judged, proxies, secrets, onStray } = options;
    this.uninstall = installTaps(proxies !== undefined);
    const shared = lanes.get(packageKey) ?? { lane: new Lane(), users: 0 };
    shared.users++;
    lanes.set(packageKey, shared);
    const { name, allowedHosts, allowInferredReads, maxBodyMb, timeoutSeconds } = sdk;
    const rules = { name, judged, allowedHosts, allowInferredReads, maxBodyMb, lateMs: timeoutSeconds * 1000 };
    this.guard = {
      ...rules,
      proxies,
      address: {},
      lane: shared.lane,
      own: new OwnOrigins(),
      rehearsals: new Set(),
      secrets,
      onStray,
    };
    this.guard.own.addFrom([sdk.options, sdk.clientProperties]);
  }

  /** Runs the SDK's code outside any call: its import, and the building and closing of its clients. */
  background<T>(work: () => T, sessions?: Sessions): T {
    return scopes.run({ guard: this.guard, sessions }, work);
  }

  /** As `background`, before any call has asked for the SDK. Whatever it sends is held until `letGo`. */
  ahead<T>(work: () => T): T {
    if (!this.isAsked) this.guard.unasked ??= new Promise((resolve) => (this.endWait = resolve));
    return this.background(work);
  }

  letGo(closed?: Error): void {
    if (this.isAsked) return;
    this.isAsked = true;
    this.guard.unasked = undefined;
    this.endWait?.(closed);
  }

  /** Runs the SDK's code to see what it would send. Nothing is sent, and nothing is moved but to `base`. */
  rehearse(work: () => Promise<unknown>, base?: BaseUrl): Promise<Rehearsed> {
    if (base?.replaces.size && this.uninstall) addTap(moveFetches);
    return quietly(() => new Rehearsal(base).run(this.guard, (guard) => scopes.run({ guard }, work)));
  }

  get base(): BaseUrl | undefined {
    return this.guard.address.base;
  }

  /** Holds the SDK's requests to an address from now on. */
  holdTo(base: BaseUrl): void {
    this.guard.address.base ??= base;
    this.guard.own.add(base.origin);
  }

  /** Follows one call for as long as `work` lasts. What the wire finds wrong aborts the call through `control`. */
  async follow<T>(
    call: GuardedCall,
    control: { signal: AbortSignal; abort(reason: Error): void },
    work: (ticket: Ticket) => Promise<T>,
  ): Promise<T> {
    const { guard } = this;
    const ticket = new Ticket(call, control);
    guards.set(ticket, guard);
    try {
      const turn = this.options.talksHttp ? guard.lane.enter(ticket, control.signal) : guard.lane.add(ticket);
      if (turn) await turn;
      control.signal.throwIfAborted();
      const answer = await scopes.run({ guard, ticket }, work, ticket);
      if (ticket.failure && isDenial(ticket.failure)) throw ticket.failure;
      return answer;
    } catch (error) {
      ticket.threw = true;
      throw ticket.failure ?? error;
    } finally {
      ticket.state = control.signal.aborted ? "stopped" : "ended";
      ticket.closedAt = performance.now();
      if (ticket.state === "stopped") ticket.endTransfers();
      ticket.sessions?.leave(ticket, ticket.state === "stopped");
      ticket.forgetRequests();
      guard.lane.leave(ticket, guard.lateMs);
    }
  }

  close(): void {
    if (!this.uninstall) return;
    this.letGo(new Error("The server is closed."));
    this.uninstall();
    this.uninstall = undefined;
    const shared = lanes.get(this.options.packageKey);
    if (shared && --shared.users === 0) shared.lane.reset();
  }
}

/** A download that was cut off has been reported beside what came of it. */
function isDenial(failure: Error): boolean {
  return !(failure instanceof CallError) || failure.detail.code === "denied";
}
