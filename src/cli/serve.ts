import { stderrLog } from "../config/log.js";
import { withServer, type CommonFlags } from "./session.js";

export function serve(packages: string[], flags: CommonFlags): Promise<void> {
  return withServer({ ...flags, sdk: [...packages, ...(flags.sdk ?? [])] }, (server) => {
    if (process.stdin.isTTY) stderrLog().info("Waiting for an MCP client on stdin. For other commands: sdk2mcp --help");
    return server.serveStdio();
  });
}
