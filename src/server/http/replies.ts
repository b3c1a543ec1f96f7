import type { IncomingMessage, ServerResponse } from "node:http";

export function reply(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

/** In the form of a JSON-RPC error, which MCP clients show to their users. */
export function refuse(response: ServerResponse, status: number, message: string, code = -32_000): false {
  reply(response, status, { jsonrpc: "2.0", id: null, error: { code, message } });
  return false;
}

/** The request's JSON. `undefined` when it has been refused, or its sender has gone. */
export function readJson(request: IncomingMessage, response: ServerResponse, maxBytes: number): Promise<unknown> {
  return new Promise((resolve) => {
    let chunks: Buffer[] = [];
    let size = 0;
    const tooLarge = (): void => {
      chunks = [];
      // The rest is read and dropped: closing at once would reset the connection before the sender saw this answer.
      request.off("data", take).off("end", parse).resume();
      refuse(response, 413, `The body is larger than ${maxBytes} bytes.`);
      resolve(undefined);
    };
    const take = (chunk: Buffer): void => ((size += chunk.length) > maxBytes ? tooLarge() : void chunks.push(chunk));
    const parse = (): void => {
      try {
        resolve(JSON.parse(Buffer.concat(chunks).toString()));
      } catch {
        refuse(response, 400, "The body is not JSON.", -32_700);
        resolve(undefined);
      }
    };
    request
      .on("data", take)
      .on("end", parse)
      .on("error", () => resolve(undefined));
    if (Number(request.headers["content-length"]) > maxBytes) tooLarge();
  });
}
