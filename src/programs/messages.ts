// What passes between the server, the worker and the guest. Values cross as JSON text, never as references.

export interface Order {
  code: string;
  /** The SDKs' names, each of which is a global. */
  sdks: string[];
  memoryMb: number;
  mostCalls: number;
  mostLogChars: number;
  mostResultChars: number;
  /** The time that the guest's clock always shows, so that two runs of a program ask for the same things. */
  frozenAt?: number;
}

export interface GuestCall {
  number: number;
  /** `[id, arguments, options]`. */
  json: string;
}

export interface Settlement {
  number: number;
  ok: boolean;
  /** The data, or the error. */
  json: string;
}

export interface GuestFailure {
  message: string;
  hint?: string;
  line?: number;
  /** The call whose error it is. */
  call?: number;
}

export type Ending = ({ json: string } | { failure: GuestFailure }) & {
  /** How many calls it asked for and did not wait for, which were never passed on. */
  dropped: number;
  /** The worker's heap has grown, and is better not kept. */
  isSpent?: boolean;
};

export type ToWorker = { run: Order } | { settle: Settlement[] };
export type FromWorker = { calls: GuestCall[] } | { log: string } | { end: Ending };

/** The guest's one way out: a name and a text in, a text back. */
export type Outlet = (name: string, text: string) => string;

/** What the guest hands to the worker once it is set up. */
export interface GuestControls {
  start: (program: () => Promise<unknown>) => void;
  fail: (thrown: unknown) => void;
  settle: (number: string, ok: string, json: string) => void;
}
