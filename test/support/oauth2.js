import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { OAuth2Server } from "oauth2-mock-server";
import { scratch } from "./scratch.js";

/** A certificate for 127.0.0.1. A process trusts it if it is started with `env`. */
export function localCertificate() {
  const folder = scratch();
  const [key, cert] = [join(folder, "key.pem"), join(folder, "cert.pem")];
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1"];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1".split(" ");
  execFileSync("openssl", [...request, ...subject, "-keyout", key, "-out", cert], { stdio: "ignore" });
  return { key, cert, env: { NODE_EXTRA_CA_CERTS: cert } };
}

/**
 * An OAuth 2 server that issues `access-1`, `refresh-1`, `access-2` and so on. `grants` lists what was asked, and
 * `adjust(response, grant)` may change an answer. With `tls` it serves HTTPS, at the paths of Azure's tenant `tenant`.
 */
export async function startOAuth2({ adjust = () => {}, tls } = {}) {
  const azure = {
    wellKnownDocument: "/tenant/v2.0/.well-known/openid-configuration",
    token: "/tenant/oauth2/v2.0/token",
  };
  const server = new OAuth2Server(tls?.key, tls?.cert, tls && { endpoints: azure });
  await server.issuer.keys.generate("ES256");
  await server.start(0, "127.0.0.1");
  const url = (server.issuer.url = `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}`);
  const grants = [];
  server.service.on("beforeResponse", (response, request) => {
    const count = grants.push({ ...request.body, authorization: request.headers.authorization });
    Object.assign(response.body, { access_token: `access-${count}`, refresh_token: `refresh-${count}` });
    adjust(response, grants.at(-1));
  });
  return { url, tokenUrl: `${url}/token`, grants, close: () => server.stop() };
}
