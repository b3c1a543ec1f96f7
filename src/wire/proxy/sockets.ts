// Connections of undici and of `node:http2`, through a proxy. Neither takes an agent, and an SDK's own pool holds its TLS
// settings, so it is the socket that is exchanged: each says that it is about to connect, and then calls `net` or `tls`.
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import http2 from "node:http2";
import { syncBuiltinESMExports } from "node:module";
import net from "node:net";
import tls from "node:tls";
import { type Callable, isCallable, property } from "../../values/members.js";
import { isRecord } from "../../values/shapes.js";
import { type Origin, originOf } from "../request.js";
import { currentScope } from "../scope.js";
import { wrap } from "../taps/intercept.js";
import { closeAgents } from "./agents.js";
import { Tunnel } from "./tunnel.js";
import { type ProxyServer, bare } from "./variables.js";

const SHARED_POOL = Symbol.for("undici.globalDispatcher.1");

/** The connection that is about to be made, if it is to go through a proxy. */
let next: { proxy: ProxyServer; origin: Origin } | undefined;

export function tunnelSockets(): () => void {
  const beforeConnect = (message: unknown): void => {
    const target = property(message, "connectParams");
    expect(`${String(property(target, "protocol"))}//${String(property(target, "host"))}`);
  };
  subscribe("undici:client:beforeConnect", beforeConnect);
  const removals = [
    wrap(http2, "connect", (parameters, connect) => {
      if (!property(parameters[1], "createConnection")) expect(String(parameters[0]));
      return connect(...parameters);
    }),
    wrap(net, "connect", (parameters, connect) => tunnelFor(parameters) ?? connect(...parameters)),
    wrap(tls, "connect", (parameters, connect) => {
      const socket = tunnelFor(parameters);
      return socket ? secured(socket, parameters, connect) : connect(...parameters);
    }),
    separatePool(),
  ];
  syncBuiltinESMExports();
  return () => {
    unsubscribe("undici:client:beforeConnect", beforeConnect);
    for (const remove of removals) remove();
    syncBuiltinESMExports();
    closeAgents();
  };
}

function expect(address: string): void {
  const origin = originOf(address);
  const proxy = currentScope()?.guard.proxies?.for(origin);
  next = proxy && { proxy, origin };
  queueMicrotask(() => (next = undefined));
}

/** An SDK with a proxy of its own connects to that, or brings a socket. */
function tunnelFor(parameters: unknown[]): Tunnel | undefined {
  const [expected, options] = [next, parameters.find(isRecord)];
  next = undefined;
  if (!expected || !options || options.socket || options.path) return undefined;
  const { hostname, port } = expected.origin;
  const [givenPort, givenHost] = isRecord(parameters[0]) ? [options.port, options.host] : parameters;
  const isThere = String(givenPort) === port && bare(String(givenHost)) === bare(hostname);
  return isThere ? new Tunnel(expected.proxy, expected.origin) : undefined;
}

function secured(socket: Tunnel, parameters: unknown[], connect: Callable): unknown {
  const secure = connect(...parameters.map((one) => (isRecord(one) ? { ...one, socket } : one)));
  // TLS over a stream cannot pass these on, and an idle connection would keep the host program running.
  for (const name of ["ref", "unref"] as const) Reflect.set(Object(secure), name, () => (socket[name](), secure));
  return secure;
}

/** `fetch` has one pool for the whole process. The host program's connections must not be tunnels, nor an SDK's direct. */
function separatePool(): () => void {
  // Node makes the pool when it first loads its undici, which this does.
  void Headers;
  const shared: unknown = Reflect.get(globalThis, SHARED_POOL);
  if (!isRecord(shared) || shared.constructor.name !== "Agent") return () => undefined;
  const own: unknown = Reflect.construct(shared.constructor, []);
  const run = (name: string, parameters: unknown[]): unknown => {
    const method = property(own, name);
    return isCallable(method) ? method.apply(own, parameters) : undefined;
  };
  const remove = wrap(shared, "dispatch", (parameters, dispatch) => {
    const isProxied = currentScope()?.guard.proxies?.for(originOf(String(property(parameters[0], "origin"))));
    return isProxied ? run("dispatch", parameters) : dispatch(...parameters);
  });
  return () => {
    remove();
    run("destroy", [() => undefined]);
  };
}
