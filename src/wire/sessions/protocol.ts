/** Reads one connection's bytes, whichever driver sends them. It never changes them. */
export interface Protocol {
  /** `byCall` is false for what the client sends by itself, as it would again on a new connection. */
  sent(bytes: Buffer, byCall: boolean): void;
  received(bytes: Buffer): void;
  /** What the server would forget if the connection ended now: `an open transaction`. */
  holds(): string | undefined;
  /** For a server that goes on with a statement after its connection has closed. */
  cancel?(means: CancelMeans): Promise<void>;
}

export interface CancelMeans {
  /** Sends bytes to the same server on a connection of their own, and waits for it to hang up. */
  sendAside(bytes: Buffer): Promise<void>;
  /** Runs a statement on a new client with the same settings. */
  runAside(statement: string): Promise<void>;
}

/** Gives a reader if these, the first bytes on a connection in either direction, are of its protocol. */
export type Recogniser = (first: Buffer, from: "client" | "server") => Protocol | undefined;

export const TRANSACTION = "an open transaction";
