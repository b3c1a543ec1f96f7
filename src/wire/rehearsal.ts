// A rehearsal runs an SDK's code to see what it would send. Each request is noted and stopped, before any connection.
import type { BaseUrl } from "./base-url.js";
import { BodyCapture } from "./body-capture.js";
import type { Lane } from "./lane.js";
import type { Outgoing } from "./request.js";

/** An SDK may load its code at the first call. */
const FIRST_REQUEST_MS = 5000;
/** One that retries would keep the rehearsal waiting, and show nothing new. */
const NEXT_REQUEST_MS = 150;

export interface Rehearsed {
  requests: Outgoing[];
  /** What the work threw, if it made no request. */
  error?: unknown;
}

/** The part of a guard that a rehearsal uses. */
interface Stage {
  lane: Lane;
  rehearsals: Set<Rehearsal>;
  rehearsal?: Rehearsal;
}

export class Rehearsal {
  readonly refusal = new Error("This request was a rehearsal, and was not sent.");
  private readonly requests: Outgoing[] = [];
  private readonly reading: Promise<void>[] = [];
  private timer?: NodeJS.Timeout;
  private settled = false;
  private ended = false;

  /** `base` is a move to try out. */
  constructor(readonly base?: BaseUrl) {}

  /** `work` and all that it sets going run under a guard of their own, which lets nothing out. */
  async run<G extends Stage>(guard: G, work: (copy: G) => Promise<unknown>): Promise<Rehearsed> {
    let error: unknown;
    guard.rehearsals.add(this);
    await new Promise<void>((resolve) => {
      this.finish = resolve;
      this.timer = setTimeout(resolve, FIRST_REQUEST_MS);
      void work({ ...guard, rehearsal: this })
        .catch((thrown: unknown) => (error = thrown))
        .then(() => {
          this.settled = true;
          resolve();
        });
    });
    await Promise.all(this.reading);
    clearTimeout(this.timer);
    this.ended = true;
    guard.rehearsals.delete(this);
    return { requests: this.requests, ...(this.requests.length === 0 && { error }) };
  }

  /** Notes a request, whose body the tap gives to `capture`. It is to be refused once `read` resolves. */
  note(
    request: Outgoing,
    capture = new BodyCapture(request.headers.get("content-encoding")),
  ): { capture: BodyCapture; read: Promise<void> } {
    const read = capture.complete().then(() => void (request.body = capture.body));
    if (this.ended) return { capture, read };
    if (this.requests.push(request) === 1) {
      clearTimeout(this.timer);
      this.timer = setTimeout(this.finish, NEXT_REQUEST_MS);
    }
    this.reading.push(read);
    return { capture, read };
  }

  /** For a request that already has its connection, as an HTTP/2 stream does. */
  async stop(request: Outgoing, body: BodyCapture | undefined): Promise<Error> {
    const { capture, read } = this.note(request, body);
    if (!body) capture.end();
    await read;
    return this.refusal;
  }

  /** A queue that a rehearsal started keeps its context, and later carries the requests of real calls. */
  claims(lane: Lane): boolean {
    return !this.ended || !this.settled || lane.open.size === 0;
  }

  private finish = (): void => undefined;
}

interface Context {
  guard: Stage;
  ticket?: { isOpen: boolean; isWriter: boolean };
  phase?: { lasts: boolean };
}

/** The rehearsal that a request is part of. While one lasts, so is any that no call or client accounts for. */
export function rehearsalOf({ guard, ticket, phase }: Context): Rehearsal | undefined {
  if (guard.rehearsal) return guard.rehearsal.claims(guard.lane) ? guard.rehearsal : undefined;
  if (guard.rehearsals.size === 0 || ticket?.isOpen || ticket?.isWriter || phase?.lasts) return undefined;
  return [...guard.rehearsals].at(-1);
}
