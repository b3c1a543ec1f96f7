import { request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import type { Origin } from "../request.js";
import { outsideWire } from "../scope.js";
import type { ProxyServer } from "./variables.js";

/** Stands where a socket to `origin` would, for callers that need one at once. It emits `connect` when the proxy agrees. */
export class Tunnel extends Duplex {
  connecting = true;
  private socket?: Socket;
  private isReferenced = true;
  private readonly asking;

  constructor({ url, host, port, authorization }: ProxyServer, origin: Origin) {
    super({ allowHalfOpen: false });
    const path = `${origin.hostname}:${origin.port}`;
    const headers = { host: path, ...(authorization && { "proxy-authorization": authorization }) };
    const request = url.protocol === "https:" ? secureRequest : plainRequest;
    this.asking = outsideWire(() => request({ method: "CONNECT", host, port, path, headers, agent: false }).end());
    this.asking.on("error", (error) => this.destroy(error));
    this.asking.on("connect", ({ statusCode }, socket, head) => {
      this.socket = socket.setNoDelay().on("error", (error) => this.destroy(error));
      if (statusCode !== 200) {
        const message = `The proxy at ${url.host} answered ${statusCode} to CONNECT ${path}.`;
        return void this.destroy(Object.assign(new Error(message), { code: "ERR_PROXY_TUNNEL" }));
      }
      if (!this.isReferenced) socket.unref();
      if (head.length > 0) this.push(head);
      socket.on("data", (chunk) => this.push(chunk) || socket.pause()).on("end", () => this.push(null));
      this.connecting = false;
      this.emit("connect");
    });
  }

  override _read(): void {
    this.socket?.resume();
  }

  override _write(chunk: Buffer, encoding: BufferEncoding, done: (error?: Error | null) => void): void {
    if (this.connecting) this.once("connect", () => this._write(chunk, encoding, done));
    else this.socket?.write(chunk, done);
  }

  override _final(done: () => void): void {
    this.socket?.end();
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.asking.destroy();
    this.socket?.destroy();
    done(error);
  }

  ref(): this {
    this.isReferenced = true;
    this.socket?.ref();
    return this;
  }

  unref(): this {
    this.isReferenced = false;
    this.socket?.unref();
    return this;
  }

  setNoDelay(): this {
    return this;
  }

  setKeepAlive(): this {
    return this;
  }
}
