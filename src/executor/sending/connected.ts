import { CallError } from "../../contract/call-error.js";
import type { Sessions } from "../../wire/sessions/sessions.js";
import { readFault } from "../failures/fault.js";

/** Its name makes it a fault of the kind `lost`. */
class ConnectionError extends Error {
  override name = "ConnectionError";
}

/** Settles as `work` does, unless its connection goes: a driver may then wait for ever, or fail in words of its own. */
export async function whileConnected<T>(sessions: Sessions, work: () => Promise<T>): Promise<T> {
  const { losses } = sessions;
  let forget: (() => void) | undefined;
  try {
    return await new Promise<T>((resolve, reject) => {
      const message = "The connection was closed, to stop another call that had timed out or been cancelled.";
      forget = sessions.whenCut(() => reject(new ConnectionError(message)));
      work().then(resolve, reject);
    });
  } catch (error) {
    if (error instanceof CallError || sessions.losses === losses || !sessions.areGone) throw error;
    const { kind, message } = readFault(error);
    throw kind ? error : new ConnectionError(message);
  } finally {
    forget?.();
  }
}
