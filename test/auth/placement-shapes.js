// Made-up SDKs, one for each way in which a constructor can want its credential. Each has `listItems`.
const DEFAULT = `"https://api.acme.invalid"`;
const list = (base, headers) =>
  `async listItems(): Promise<unknown> {
    const response = await fetch((${base} ?? ${DEFAULT}) + "/items", { headers: ${headers} });
    if (!response.ok) throw Object.assign(new Error("Turned away"), { status: response.status });
    return response.json();
  }`;
const bearer = (token) => `{ authorization: "Bearer " + ${token} }`;

export const SHAPES = {
  nested: `type Login = { basic: { email: string; apiToken: string } } | { oauth2: { accessToken: string } };
    export class Acme {
      constructor(private config: { host: string; authentication?: Login }) {}
      ${list("this.config.host", "headersOf(this.config.authentication)")}
    }
    function headersOf(login?: Login): Record<string, string> {
      if (!login) return {};
      return "basic" in login
        ? { authorization: "Basic " + btoa(login.basic.email + ":" + login.basic.apiToken) }
        : ${bearer("login.oauth2.accessToken")};
    }`,

  configured: `interface Parameters { apiKey?: string | ((name: string) => string); username?: string; password?: string; basePath?: string }
    export class Configuration {
      constructor(readonly given: Parameters = {}) {}
      header(name: string): string { return typeof this.given.apiKey === "function" ? this.given.apiKey(name) : ""; }
    }
    export class AcmeApi {
      constructor(private configuration?: Configuration) {}
      ${list("this.configuration?.given.basePath", `Object.fromEntries(["ACME-CLIENT-ID", "ACME-SECRET"].map((name) => [name, this.configuration?.header(name) ?? ""]))`)}
    }`,

  ignoring: `export class Acme {
      constructor(private options: { apiKey?: string; accessToken?: string; basePath?: string }) {
        globalThis.acmeBuilt = (globalThis.acmeBuilt ?? 0) + 1;
      }
      ${list("this.options.basePath", `this.options.accessToken ? ${bearer("this.options.accessToken")} : {}`)}
    }`,

  deaf: `export class Acme {
      constructor(private options: { apiKey?: string; baseUrl?: string }) {}
      ${list("this.options.baseUrl", "{}")}
    }`,

  fixed: `export class Acme {
      constructor(private options: { apiKey: string }) {}
      ${list("(undefined as string | undefined)", bearer("this.options.apiKey"))}
    }`,

  callback: `type Options = { authProvider: (done: (error: unknown, token: string | null) => void) => void; baseUrl?: string };
    export class Client {
      private constructor(private options: Options) {}
      static init(options: Options): Client { return new Client(options); }
      ${list("this.options.baseUrl", bearer("(await new Promise((resolve) => this.options.authProvider((_, token) => resolve(token))))"))}
    }`,

  handler: `export interface Handler { prepare(): Record<string, string> }
    export function getBearerHandler(token: string): Handler { return { prepare: () => (${bearer("token")}) }; }
    export class AcmeApi {
      constructor(private serverUrl: string, private authHandler: Handler) {}
      ${list("this.serverUrl", "this.authHandler.prepare()")}
    }`,

  setters: `export class Client {
      config: Record<string, string> = {};
      constructor() { globalThis.acmeBuilt = (globalThis.acmeBuilt ?? 0) + 1; }
      setEndpoint(url: string): this { this.config.url = url; return this; }
      setProject(id: string): this { this.config.project = id; return this; }
      setKey(key: string): this { this.config.key = key; return this; }
      async ping(): Promise<unknown> { return (await fetch(this.config.url + "/ping", { headers: this.config })).json(); }
    }
    ${["Users", "Teams"].map((name) => `export class ${name} { constructor(private client: Client) {} ${list("this.client.config.url", "this.client.config")} }`).join("\n")}`,

  front: `export interface Mailer { listItems(): Promise<unknown> }
    export default class Acme {
      constructor(FormData: new () => FormData) { new FormData(); }
      client(options: { username: string; key: string; url?: string }): Mailer {
        if (!options.username) throw new Error("username is required");
        return { ${list("options.url", `{ authorization: "Basic " + btoa(options.username + ":" + options.key) }`)} };
      }
    }`,

  sockets: `interface WebSocketConstructor { new (address: string): object }
    export class Acme {
      constructor(private acmeUrl: string, private acmeKey: string, options?: { realtime?: { transport?: WebSocketConstructor } }) {
        if (!options?.realtime?.transport && !("WebSocket" in globalThis)) throw new Error("No WebSocket was found");
      }
      ${list("this.acmeUrl", bearer("this.acmeKey"))}
    }`,

  signsIn: `import { request } from "node:http";
    export class Acme {
      constructor(private options: { server?: string; credentials?: { oAuthClientId: string; oAuthClientSecret: string } }) {}
      private signIn(): Promise<string> {
        const { oAuthClientId: id, oAuthClientSecret: secret } = this.options.credentials ?? {};
        return new Promise((resolve, reject) =>
          request((this.options.server ?? "http://login.acme.invalid") + "/oauth/token", { method: "POST" }, (answer) => answer.resume().on("end", () => resolve("minted")))
            .on("error", reject)
            .end("grant_type=client_credentials&client_id=" + id + "&client_secret=" + secret));
      }
      ${list("(await this.signIn(), this.options.server)", bearer(`"minted"`))}
    }`,

  posting: `export class Acme {
      constructor(private options: { token?: string; login?: { apiKey: string } }) {}
      async searchItems(): Promise<unknown> {
        const body = JSON.stringify({ key: this.options.login?.apiKey });
        return (await fetch(${DEFAULT} + "/items/search", { method: "POST", body })).json();
      }
    }`,
};

/** A package that wraps another's client. */
export const WRAPPER = {
  "node_modules/acme/package.json": { name: "acme", version: "1.0.0", type: "module", main: "index.js" },
  "node_modules/acme/index.d.ts": `import type { Driver } from "driver";
    export class Acme { private constructor(); static from(client: Driver): Acme; getStatus(): Promise<object>; }`,
  "node_modules/acme/index.js": `export class Acme {
      static from(client) { return Object.assign(new Acme(), { client }); }
      async getStatus() { return this.client.status(); }
    }`,
  "node_modules/driver/package.json": { name: "driver", version: "1.0.0", type: "module", main: "index.js" },
  "node_modules/driver/index.d.ts": `export class Driver {
      constructor(options: { host: string; port?: number; password?: string });
      connect(): Promise<void>;
      status(): object;
    }`,
  "node_modules/driver/index.js": `export class Driver {
      constructor(options) { this.options = options; }
      async connect() { this.connected = true; }
      status() { return { host: this.options.host, port: this.options.port, length: this.options.password.length, connected: this.connected }; }
    }`,
};
