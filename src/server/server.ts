import type { Transport } from "@modelcontextprotocol/server";
import type { Settings } from "../config/settings.js";
import type { CallOptions, RunOptions } from "../contract/call-options.js";
import type { Result } from "../contract/result.js";
import { createEngine, type EngineOptions } from "../engine/create-engine.js";
import type { Engine, Listing } from "../engine/engine.js";
import { contain } from "./containment.js";
import { instructions } from "./guide.js";
import type { HttpOptions, HttpServer } from "./http/options.js";
import { answering } from "./inputs.js";
import { ProgramRunner } from "./program-tools.js";
import type { Connection } from "./protocol.js";
import { call, describe, search } from "./search-tools.js";
import { flushed, reserveStdout } from "./stdout.js";
import { ToolSet } from "./tool-set.js";

export interface Server {
  /** Calls an operation under the configured policy. A failure resolves to `{error}`; it never rejects. */
  call(operation: string, args?: Record<string, unknown>, options?: CallOptions): Promise<Result>;
  /** Runs a program, the body of an async function, in a sandbox. It may write only with `write`. It never rejects. */
  run(code: string, options?: RunOptions): Promise<Result>;
  search(query: string, options?: { sdk?: string; limit?: number }): Promise<Result>;
  describe(operation: string, path?: string): Promise<Result>;
  /** The permitted operations. With `all`, the denied ones too. */
  list(options?: { all?: boolean }): Promise<Listing[]>;
  /** Serves MCP on stdin and stdout. When the input ends, it answers what is in flight, closes, and resolves. */
  serveStdio(): Promise<void>;
  /** Serves MCP at `/mcp`, and at `/sse` for older clients. Resolves once it is listening. */
  serveHttp(options: HttpOptions): Promise<HttpServer>;
  /** Serves MCP on a transport. Resolves once it is listening. */
  connect(transport: Transport): Promise<void>;
  /** Ends every connection and releases the SDKs' clients. */
  close(): Promise<void>;
}

/** Returns at once; the catalogs open in the background. */
export function openServer(
  settings: Settings,
  options: EngineOptions & { ownsProcess?: boolean },
): { server: Server; engine: Engine } {
  const engine = createEngine(settings, options);
  const containSdks = (): (() => void) => contain(engine.log, (text) => engine.redact(text));
  if (options.ownsProcess) containSdks();
  const programs = new ProgramRunner(engine, settings);
  const offer = {
    engine,
    settings,
    tools: new ToolSet(engine, settings, programs),
    instructions: instructions(settings),
  };
  const connections = new Set<Pick<Connection, "close">>();
  let closing: Promise<void> | undefined;

  const attach = async (transport: Transport): Promise<Connection> => {
    // Loaded here so that commands and library calls do not pay for the MCP packages.
    const { serveOn } = await import("./protocol.js");
    if (closing) throw new Error("This server is closed.");
    const connection = serveOn(transport, offer);
    connections.add(connection);
    void connection.closed.then(() => connections.delete(connection));
    return connection;
  };

  const close = (): Promise<void> =>
    (closing ??= Promise.allSettled([...connections].map((connection) => connection.close()))
      .then(() => programs.close())
      .then(() => engine.close()));

  const server: Server = {
    call: (operation, args, given) =>
      answering(() => {
        const { signal, onProgress, confirm, ...rest } = given ?? {};
        return call(engine, { ...rest, operation, arguments: args }, { signal, onProgress, confirm });
      }),
    run: (code, given) =>
      answering(() => {
        const { signal, onProgress, confirm, write, ...rest } = given ?? {};
        return programs.run({ ...rest, code }, { signal, onProgress, confirm, write: write === true });
      }),
    search: (query, given) => answering(() => search(engine, { ...given, query })),
    describe: (operation, path) => answering(() => describe(engine, { operation, path })),
    list: async (given) => (await engine.list()).filter(({ allowed }) => allowed || given?.all),
    async serveStdio() {
      const stdout = reserveStdout();
      const release = options.ownsProcess ? undefined : containSdks();
      try {
        const { PatientStdioTransport } = await import("./stdio-transport.js");
        const connection = await attach(new PatientStdioTransport(process.stdin, stdout.output));
        await connection.closed;
        await flushed(stdout.output);
        await close();
      } finally {
        stdout.release();
        release?.();
      }
    },
    async serveHttp(given) {
      const [{ httpSettings }, { serveHttp }] = await Promise.all([
        import("./http/options.js"),
        import("./http/serve-http.js"),
      ]);
      if (closing) throw new Error("This server is closed.");
      const listening = await serveHttp(offer, httpSettings(given, process.env));
      connections.add(listening);
      return listening;
    },
    connect: async (transport) => void (await attach(transport)),
    close,
  };
  return { server, engine };
}
