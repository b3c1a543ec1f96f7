import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { CredentialError } from "../../auth/credential-error.js";
import { property } from "../../values/members.js";
import { type Fields, records, text, texts } from "./kubeconfig.js";

/** Long enough for a login in a browser. */
const TIMEOUT_MS = 120_000;
const CLUSTER_FIELDS = ["server", "tls-server-name", "insecure-skip-tls-verify", "proxy-url", "disable-compression"];

export interface ExecCredential {
  token?: string;
  certificate?: string;
  key?: string;
  expiresAt: number;
}

/** A kubeconfig's `exec` command. Its credential is kept until it expires or is refused, and callers share one run. */
export class ExecPlugin {
  private credential?: ExecCredential;
  private pending?: Promise<ExecCredential>;

  constructor(
    private readonly exec: Fields,
    private readonly cluster: Fields,
  ) {}

  current(): Promise<ExecCredential> {
    if (this.credential && Date.now() < this.credential.expiresAt) return Promise.resolve(this.credential);
    return (this.pending ??= this.run()
      .then((output) => (this.credential = this.credentialIn(output)))
      .finally(() => (this.pending = undefined)));
  }

  private run(): Promise<string> {
    const { exec } = this;
    const command = text(exec.command);
    if (!command) return Promise.reject(this.failure("names no command"));
    if (exec.interactiveMode === "Always") return Promise.reject(this.failure("needs a terminal, and there is none"));
    const spec = { interactive: false, ...(exec.provideClusterInfo === true && { cluster: this.clusterInfo() }) };
    const env = {
      ...process.env,
      ...Object.fromEntries(records(exec.env).map(({ name, value }) => [String(name), text(value) ?? ""])),
      KUBERNETES_EXEC_INFO: JSON.stringify({ kind: "ExecCredential", apiVersion: exec.apiVersion, spec }),
    };
    return new Promise((resolve, reject) => {
      const child = execFile(command, texts(exec.args), { env, timeout: TIMEOUT_MS }, (error, stdout, stderr) => {
        if (!error) resolve(stdout);
        else if (error.code === "ENOENT") reject(this.failure(`was not found. ${text(exec.installHint) ?? ""}`));
        else reject(this.failure(`failed (${error.code ?? error.signal}). ${stderr.trim().slice(-2000)}`));
      });
      child.stdin?.end();
    });
  }

  private clusterInfo(): Fields {
    const { cluster } = this;
    const file = text(cluster["certificate-authority"]);
    return {
      ...Object.fromEntries(CLUSTER_FIELDS.map((key) => [key, cluster[key]])),
      "certificate-authority-data": file ? readFileSync(file, "base64") : cluster["certificate-authority-data"],
      config: records(cluster.extensions).find(({ name }) => name === "client.authentication.k8s.io/exec")?.extension,
    };
  }

  private credentialIn(output: string): ExecCredential {
    let status: unknown;
    try {
      status = property(JSON.parse(output), "status");
    } catch {
      // The parser's message quotes the output, which may hold a token.
      throw this.failure("did not print JSON");
    }
    const field = (name: string): string | undefined => text(property(status, name));
    const [token, certificate, key] = [field("token"), field("clientCertificateData"), field("clientKeyData")];
    if (!token && !(certificate && key)) throw this.failure("printed neither a token nor a certificate with its key");
    return { token, certificate, key, expiresAt: Date.parse(field("expirationTimestamp") ?? "") || Infinity };
  }

  private failure(what: string): CredentialError {
    return new CredentialError(`The kubeconfig's exec plugin ${text(this.exec.command) ?? ""} ${what}`.trim());
  }
}
