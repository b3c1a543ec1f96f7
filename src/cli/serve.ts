import { stderrLog } from "../log/log.js";
import { withServer, type CommonFlags } from "./session.js";

export function serve(packages: string[], flags: CommonFlags): Promise<void> {
  return withServer(
    { ...flags, serving: true, sdk: [...packages, ...(flags.sdk ?? [])] },
    async (server, { engine }) => {
      if (flags.http !== undefined)
        return (await import("./serve-http.js")).serveUntilSignal(server, flags.http, engine);
      if (process.stdin.isTTY)
        stderrLog().info("Waiting for an MCP client on stdin. For other commands: sdk2mcp --help");
      return server.serveStdio();
    },
  );
}
