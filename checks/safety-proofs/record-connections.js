// Preloaded after the loopback guard, which still decides: this only notes where each connection was meant to go.
import { appendFileSync } from "node:fs";
import net from "node:net";

const file = process.env.SAFETY_CONNECTIONS_FILE;
const guarded = net.Socket.prototype.connect;

function connect(...args) {
  const [first, second] = Array.isArray(args[0]) ? args[0] : args;
  const { path, host, port } = typeof first === "object" ? first : { port: first, host: second };
  appendFileSync(file, `${path || `${typeof host === "string" ? host : "localhost"}:${port}`}\n`);
  return guarded.apply(this, args);
}
net.Socket.prototype.connect = Object.assign(connect, guarded);
