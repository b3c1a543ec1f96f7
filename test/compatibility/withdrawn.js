/**
 * What the release offered, could never do, and no longer offers, each with its reason. A key is an operation's id, or
 * an id and one of its arguments: `{ "acme.events.watch": "It needs a socket.", "acme.logs.get follow": "It never ends." }`
 */
export const WITHDRAWN = {};
