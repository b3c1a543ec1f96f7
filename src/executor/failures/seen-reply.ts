import type { Reply } from "../../wire/ticket.js";

/** What the wire saw just before an SDK threw. The SDK's error may leave the status and the headers out, or make them up. */
export const replySeen = new WeakMap<object, Reply>();
