// Holds an SDK to `<NAME>_BASE_URL`: requests for its default origin are moved there, and none goes elsewhere instead.
import { CallError } from "../contract/call-error.js";
import { type Origin, type Outgoing, originOf } from "./request.js";

/** A token may come from another host than the service's. The body is not there to read before a connection is made. */
const SIGN_IN = /(?:token|login|authenticate|authorize)\/?$/i;

export class BaseUrl {
  /** The keys of the origins whose requests are moved here. */
  readonly replaces = new Set<string>();
  /** Whether the SDK has been seen to come here. From then on, another host is another part of its service. */
  isReached = false;
  /** The config that would do the variable's work. */
  remedy = "";
  readonly url: URL;
  readonly origin: Origin;

  constructor(
    readonly value: string,
    readonly source: string,
  ) {
    this.url = new URL(value);
    this.origin = originOf(this.url.origin);
  }

  /** A path that has the prefix already, as a link in an answer does, is left as it is. */
  pathOf(target: string): string {
    const prefix = this.url.pathname.replace(/\/+$/, "");
    return target.replace(/\?|$/, "/").startsWith(`${prefix}/`) ? target : prefix + target;
  }

  /** Why a request may not go where it is bound. One that is still bound for a replaced origin could not be moved. */
  refusal({ origin, method, path, headers }: Outgoing): CallError | undefined {
    const signsIn = (method === "POST" && SIGN_IN.test(path)) || headers.has("metadata-flavor");
    if (origin.key === this.origin.key) return void (this.isReached ||= !signsIn);
    return this.replaces.has(origin.key) || !(this.isReached || signsIn) ? this.ignored(origin.host) : undefined;
  }

  ignored(host: string, why = ""): CallError {
    return new CallError({
      code: "sdk_unavailable",
      origin: "server",
      message: `${this.source} is set, but the SDK does not take it, and would send to ${host}. ${why}`.trim(),
      hint: `That request was not sent. Unset ${this.source}${this.remedy}.`,
    });
  }
}
