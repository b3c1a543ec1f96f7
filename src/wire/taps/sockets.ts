// The connections that a client opens for a protocol of its own, such as a database's.
import { syncBuiltinESMExports } from "node:module";
import { Socket } from "node:net";
import tls from "node:tls";
import { isCallable, property } from "../../values/members.js";
import { currentScope } from "../scope.js";
import type { Session } from "../sessions/session.js";
import { intercept, wrap } from "./intercept.js";

const sessionOf = new WeakMap<Socket, Session>();
const tapped = new WeakSet<Socket>();

export function tapSockets(): () => void {
  const removals = [
    wrap(Socket.prototype, "connect", (parameters, connect, socket) => {
      const scope = currentScope();
      const sessions = scope?.ticket?.sessions ?? scope?.sessions;
      // First, because it puts the socket's own `write` back.
      const returned = connect(...parameters);
      if (sessions && socket instanceof Socket) follow(socket, sessions.add(socket, pathIn(parameters)));
      return returned;
    }),
    // A connection that turns to TLS part-way is the same session.
    wrap(tls, "connect", (parameters, connect) => {
      const secure = connect(...parameters);
      const plain = parameters.map((one) => property(one, "socket")).find((one) => one instanceof Socket);
      const session = plain && sessionOf.get(plain);
      if (session && secure instanceof Socket) follow(secure, session);
      return secure;
    }),
  ];
  syncBuiltinESMExports();
  return () => {
    for (const remove of removals) remove();
    syncBuiltinESMExports();
  };
}

/** `net.connect` hands its parameters over as one array. */
function pathIn(parameters: unknown[]): string | undefined {
  const [first] = parameters.flat();
  const path = typeof first === "string" && Number.isNaN(Number(first)) ? first : property(first, "path");
  return typeof path === "string" ? path : undefined;
}

/** Listening for `data` would set the socket flowing before its driver is ready. */
function follow(socket: Socket, session: Session): void {
  sessionOf.set(socket, session);
  intercept(socket, "write", (parameters, write) =>
    session.sent(() => startOf(parameters[0]), currentScope()?.ticket) ? write(...parameters) : true,
  );

  // A driver may connect the same socket again.
  if (tapped.has(socket)) return;
  tapped.add(socket);
  const received = (bytes: unknown): void => void (Buffer.isBuffer(bytes) && sessionOf.get(socket)?.received(bytes));
  intercept(socket, "push", (parameters, push) => (received(parameters[0]), push(...parameters)));

  // With the `onread` option, bytes go straight to a callback.
  const key = Object.getOwnPropertySymbols(socket).find(({ description }) => description === "kBufferCb");
  const onRead = key && property(socket, key);
  if (!key || !isCallable(onRead)) return;
  Reflect.set(socket, key, (length: number, buffer: Uint8Array): unknown => {
    received(Buffer.from(buffer.buffer, buffer.byteOffset, length));
    return onRead.call(socket, length, buffer);
  });
}

/** Bytes uncopied, or as much of a text as shows what it is. */
function startOf(chunk: unknown): Buffer {
  if (chunk instanceof Uint8Array) return Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
  return Buffer.from(typeof chunk === "string" ? chunk.slice(0, 8192) : "", "latin1");
}
