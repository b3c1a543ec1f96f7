// What a kind of API description supplies. Reading, caching, credentials and sending are the same for every kind.
import type { Form, Operation, Step } from "../../catalog/operation.js";
import type { Skipped } from "../../catalog/reflected.js";
import type { Json, Schema } from "../../catalog/schema.js";
import type { Scheme, Service } from "../../catalog/service.js";
import type { Checking, OpenOptions } from "../source.js";
import type { SdkSettings } from "../../config/settings.js";

/** Both halves load at first need: `reader` only when the cache has no catalog, and `requests` at the first call. */
export interface DescriptionKind {
  /** The config key that asks for it. */
  key: "openapi" | "graphql";
  reader(): Promise<(documents: Documents, sdk: SdkSettings, options: OpenOptions) => Promise<Described>>;
  /** The settings that `reader` reads, on which a catalog therefore depends. */
  settingsRead?(sdk: SdkSettings): unknown;
  requests(): Promise<Requests>;
}

/** The only way to a description's text, so that the cache knows all that a catalog was made from. */
export interface Documents {
  /** The configured file or URL. Absent for a GraphQL endpoint that has no `schema`. */
  main?: URL;
  /** Decoded, with LF line ends. Refuses what is outside the folder or the origin of `main`. */
  read(address: URL): Promise<Document>;
  /** Posts JSON to the GraphQL endpoint, with the credential. */
  ask(body: Json): Promise<Document>;
}

export interface Document {
  /** Where it was found, after any redirect. */
  address: URL;
  /** How to name it in a message. */
  label: string;
  text: string;
}

export interface Described {
  /** Each has `client: API` and the steps that `sending` gives. */
  operations: Operation[];
  sharedTypes: Schema[];
  skipped: Skipped[];
  notices?: string[];
  service: Service;
  /** What all requests need, and is too large for each to hold. It is read from the cache at first use. */
  attached?: Json;
}

export interface Requests {
  /** Throws a `CallError` for arguments that the schema lets through and that cannot be sent. Runs before a preview too. */
  check?(call: Omit<ApiCall, "base"> & Pick<Checking, "hides">): void | Promise<void>;
  request(call: ApiCall): ApiRequest | Promise<ApiRequest>;
}

export interface ApiCall {
  /** As given to `sending`. */
  recipe: unknown;
  /** Flat, validated and coerced, with each `native` built. */
  args: Record<string, unknown>;
  /** `isGiven`: by `base_url` or its variable, not by the document. */
  base: { url: URL; isGiven: boolean };
  /** `key` changes whenever the value could. */
  attached: { key: string; read(): unknown };
}

export interface ApiRequest {
  method: string;
  /** A whole URL, already escaped. Off the origin of `base`, it is sent with no credential and none of `headers:`. */
  url: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  /** Alternatives, each of schemes that are all needed. Absent: those of the service. Empty: no credential is sent. */
  security?: Scheme[][];
  /** Turns a successful reply's body into the call's data, or throws. */
  read?(data: unknown): { data: unknown; notice?: string };
}

/** The name of a description's one client. */
export const API = "api";

/** The steps of an operation whose flat arguments are `input`: an object schema, or one for each overload. `recipe` says how to send them. */
export function sending(input: Schema | Schema[], recipe: unknown, unlifted?: string[]): Step[] {
  const forms = [input].flat().map((one): Form => {
    const args = {
      kind: "object" as const,
      keys: Object.keys(one.properties ?? {}),
      unlifted,
      open: one.values && (true as const),
    };
    return { input: one, parameters: [args, { kind: "constant", value: recipe }, { kind: "signal" }] };
  });
  return [{ get: "send" }, { call: forms }];
}
