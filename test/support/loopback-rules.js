// The guard's rules, apart from Node's own modules so that they can be tested on stand-ins that reach nothing.
import { isIP } from "node:net";
import { tmpdir } from "node:os";
import { resolve, sep } from "node:path";

export const GUARDED = Symbol.for("sdk2mcp.loopback-guard");

export function isLoopback(host) {
  const bare = String(host)
    .toLowerCase()
    .replace(/^\[|\]$/g, "");
  return isIP(bare) ? /^(::ffff:)?127\.|^::1$/.test(bare) : bare === "localhost";
}

function refusal(target) {
  return Object.assign(new Error(`The loopback guard refused ${target}`), { code: "ELOOPBACKONLY" });
}

function wrap(owner, name, replacement) {
  const original = owner[name];
  const wrapper = function (...args) {
    return replacement.call(this, args, () => original.apply(this, args));
  };
  // Keeps the marks that util.promisify reads.
  Object.defineProperties(wrapper, Object.getOwnPropertyDescriptors(original));
  owner[name] = Object.assign(wrapper, { [GUARDED]: true });
}

/** TCP, and with it TLS, HTTP and fetch. A Unix socket is allowed only in the temporary folder. */
export function guardSockets(prototype) {
  wrap(prototype, "connect", function (args, proceed) {
    const [first, second] = Array.isArray(args[0]) ? args[0] : args;
    const positional =
      typeof first === "string" && !/^\d+$/.test(first)
        ? { path: first }
        : { host: typeof second === "string" && second };
    const { path, host } = typeof first === "object" ? first : positional;
    if (path ? resolve(path).startsWith(tmpdir() + sep) : isLoopback(host || "localhost")) return proceed();
    this.connecting = true;
    process.nextTick(() => this.destroy(refusal(`a connection to ${path || host}`)));
    return this;
  });
}

/** Nothing here needs UDP. */
export function guardDatagrams(prototype) {
  for (const name of ["send", "connect"]) {
    wrap(prototype, name, () => {
      throw refusal("a datagram");
    });
  }
}

/** `lookup` of an address or of localhost asks no server. Every other question would. */
export function guardLookups(owner, style) {
  for (const name of Object.getOwnPropertyNames(owner).filter((key) => /^(lookup|resolve|reverse)/.test(key))) {
    wrap(owner, name, (args, proceed) => {
      const [host] = args;
      if (name === "lookup" && (!host || isIP(host) || isLoopback(host))) return proceed();
      const error = refusal(`a DNS lookup of ${host}`);
      return style === "promise" ? Promise.reject(error) : process.nextTick(args.at(-1), error);
    });
  }
}
