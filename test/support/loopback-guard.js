// Preloaded in tests, demos and every Node process that they start: nothing may leave this machine.
import dgram from "node:dgram";
import dns from "node:dns";
import { syncBuiltinESMExports } from "node:module";
import net from "node:net";
import { GUARDED, guardDatagrams, guardLookups, guardSockets } from "./loopback-rules.js";

if (!net.Socket.prototype.connect[GUARDED]) {
  guardSockets(net.Socket.prototype);
  guardDatagrams(dgram.Socket.prototype);
  for (const owner of [dns, dns.Resolver.prototype]) guardLookups(owner, "callback");
  for (const owner of [dns.promises, dns.promises.Resolver.prototype]) guardLookups(owner, "promise");
  syncBuiltinESMExports();
}

// Default credential chains would otherwise try the cloud metadata address.
process.env.AWS_EC2_METADATA_DISABLED = "true";
process.env.METADATA_SERVER_DETECTION = "none";
process.env.AZURE_TOKEN_CREDENTIALS = "EnvironmentCredential";
