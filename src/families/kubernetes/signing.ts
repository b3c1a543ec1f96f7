// Signs each request as a kubeconfig's user, where the library does not, or differs from kubectl.
import { readFileSync } from "node:fs";
import type { KubeConfig, RequestContext } from "@kubernetes/client-node";
import { CredentialError } from "../../auth/credential-error.js";
import type { AuthContext } from "../../auth/plugin.js";
import { secretsIn } from "../../auth/secrets.js";
import { isRecord, messageOf } from "../../values/shapes.js";
import { signingIn } from "../../wire/scope.js";
import { ExecPlugin } from "./exec-plugin.js";
import { type Fields, text, texts } from "./kubeconfig.js";

/** As in client-go. A refusal has the file read at once. */
const TOKEN_FILE_MS = 60_000;
/** A user that has one of these does not run its exec plugin. */
const BEFORE_EXEC = ["token", "tokenFile", "token-file", "username", "client-certificate", "client-certificate-data"];

/** By the SDK's auth options: each API class is a client, and they share one login. */
const logins = new WeakMap<object, { key: string; plugin: ExecPlugin }>();

export function signAs(user: Fields, cluster: Fields, config: KubeConfig, context: AuthContext): void {
  const exec = execPluginOf(user, cluster, context);
  const fileToken = tokenFileOf(user);
  const impersonated = impersonation(user);
  const signer = config.getCurrentUser() ?? {};
  const sign = config.applySecurityAuthentication.bind(config);

  config.applySecurityAuthentication = async (request) => {
    await signingIn(async () => {
      if (fileToken) Object.assign(signer, { token: fileToken() });
      if (exec) {
        const { token, certificate, key } = await exec.current();
        if (key) context.registerSecret(key);
        Object.assign(signer, { token, certData: certificate && btoa(certificate), keyData: key && btoa(key) });
      }
      await sign(request);
    });
    // A token from a file, a command or a login is known only once a request has been signed with it.
    for (const secret of secretsIn(request.getHeaders())) context.registerSecret(secret);
    if (impersonated.length > 0) addHeaders(request, impersonated);
  };
}

function execPluginOf(user: Fields, cluster: Fields, context: AuthContext): ExecPlugin | undefined {
  if (!isRecord(user.exec) || BEFORE_EXEC.some((field) => user[field])) return undefined;
  const { authOptions } = context;
  const key = JSON.stringify([user.exec, cluster]);
  const known = logins.get(authOptions);
  const login = known?.key === key ? known : { key, plugin: new ExecPlugin(user.exec, cluster) };
  logins.set(authOptions, login);
  const expired = (): boolean => logins.get(authOptions) !== login;
  context.renewWhen({ expired, rejected: () => void (expired() || logins.delete(authOptions)) });
  return login.plugin;
}

/** The last token that could be read from the file comes before `token`. */
function tokenFileOf(user: Fields): (() => string) | undefined {
  let token = text(user.token);
  const file = text(user.tokenFile) ?? (token ? undefined : text(user["token-file"]));
  if (!file) return undefined;
  let readAt = 0;
  return () => {
    if (token && Date.now() - readAt < TOKEN_FILE_MS) return token;
    try {
      token = readFileSync(file, "utf8").trim() || token;
      readAt = Date.now();
    } catch (error) {
      if (!token) throw new CredentialError(`The kubeconfig's tokenFile cannot be read: ${messageOf(error)}`);
    }
    if (!token) throw new CredentialError(`The kubeconfig's tokenFile ${file} is empty.`);
    return token;
  };
}

/** The library sends `as`, and none of what goes with it. */
function impersonation(user: Fields): string[][] {
  const extra = user["as-user-extra"];
  const headers: [string, unknown][] = [
    ["Impersonate-Uid", user["as-uid"] && [user["as-uid"]]],
    ["Impersonate-Group", user["as-groups"]],
    ...Object.entries(isRecord(extra) ? extra : {}).map(([key, values]): [string, unknown] => [
      `Impersonate-Extra-${encodeURIComponent(key)}`,
      values,
    ]),
  ];
  return headers.flatMap(([name, values]) => texts(values).map((value) => [name, value]));
}

/** Each value needs a line of its own. The library keeps one for a name, but its fetch takes a list of pairs too. */
function addHeaders(request: RequestContext, pairs: string[][]): void {
  const own = request.getHeaders.bind(request);
  request.getHeaders = () => ({ ...own(), [Symbol.iterator]: () => [...Object.entries(own()), ...pairs].values() });
}
