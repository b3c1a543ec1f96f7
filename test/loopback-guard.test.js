// Refusals are tested on stand-ins for Node's modules, so nothing could be sent even if the guard were broken.
import { describe, expect, test, vi } from "vitest";
import { runNode } from "./support/cli.js";
import { startHttpServer } from "./support/http-server.js";
import { guardLookups, guardSockets } from "./support/loopback-rules.js";

describe("the loopback guard", () => {
  test.each([
    [[{ host: "service.invalid", port: 443 }]],
    [[[{ host: "192.0.2.1", port: 80 }, null]]],
    [[443, "127.0.0.1.invalid"]],
    [["/no/such/folder/socket"]],
  ])("refuses to connect to %j", async (args) => {
    const connect = vi.fn();
    const socket = { connect: (...given) => connect(...given) };
    guardSockets(socket);
    const error = await new Promise((destroy) => Object.assign(socket, { destroy }).connect(...args));
    expect(error.code).toBe("ELOOPBACKONLY");
    expect(connect).not.toHaveBeenCalled();
  });

  test("refuses every DNS question but a lookup of localhost", async () => {
    const dns = { lookup: async () => "answered", resolve4: async () => "answered" };
    guardLookups(dns, "promise");
    await expect(dns.lookup("service.invalid")).rejects.toThrow("loopback guard");
    await expect(dns.resolve4("localhost")).rejects.toThrow("loopback guard");
    await expect(dns.lookup("localhost")).resolves.toBe("answered");
  });

  test("is in place in a child process, which can still reach loopback", async () => {
    const server = await startHttpServer((_, response) => response.end("hello"));
    const script = `
      const dns = require("dns");
      const guarded = [require("net").Socket.prototype.connect, dns.lookup, dns.promises.lookup, dns.resolve4]
        .every((method) => method[Symbol.for("sdk2mcp.loopback-guard")]);
      fetch("${server.url}").then((r) => r.text()).then((t) => console.log(guarded, process.env.METADATA_SERVER_DETECTION, t));`;
    const { stdout } = await runNode(["-e", script], { env: { METADATA_SERVER_DETECTION: undefined } });
    await server.close();
    expect(stdout.trim()).toBe("true none hello");
  });

  test("drops ambient credentials and proxies", async () => {
    const script = `await import("./test/support/sandbox.js"); console.log(process.env.GH_TOKEN, process.env.https_proxy)`;
    const env = { GH_TOKEN: "ambient", https_proxy: "ambient" };
    const { stdout } = await runNode(["--input-type=module", "-e", script], { env });
    expect(stdout.trim()).toBe("undefined undefined");
  });
});
