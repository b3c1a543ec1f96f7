import type { SdkSettings } from "../../../config/settings.js";
import { CallError } from "../../../contract/call-error.js";
import { nearest } from "../../../text/did-you-mean.js";
import { isCallable, property } from "../../../values/members.js";
import { isRecord } from "../../../values/shapes.js";

/** Applies `client_properties`. A path that leads nowhere is an error: the client would go to its default host. */
export function setProperties(client: unknown, { name, clientProperties = {} }: SdkSettings): void {
  for (const [path, value] of Object.entries(clientProperties)) {
    const names = path.split(".");
    const last = names.pop() ?? "";
    const owner = names.reduce(property, client);
    const refuse = (why: string): CallError =>
      new CallError({
        code: "sdk_unavailable",
        origin: "server",
        message: `client_properties of ${name} cannot set ${path}: ${why}`,
        hint: "The operator must correct the config and restart the server.",
      });
    if (!isRecord(owner) && !isCallable(owner)) throw refuse(`the client has no ${names.join(".")}.`);
    if (!(last in owner)) {
      const [near] = nearest(last, Object.keys(owner), 1);
      throw refuse(`there is no such property.${near ? ` Did you mean ${near}?` : ""}`);
    }
    const current = property(owner, last);
    if (isCallable(current) && !isCallable(value)) current.apply(owner, Array.isArray(value) ? value : [value]);
    else if (!Reflect.set(owner, last, value)) throw refuse("it is read-only.");
  }
}
