// A value in Redis is bytes, and its clients decode them as UTF-8 whether they are or not.
import { isUtf8 } from "node:buffer";
import { generic } from "../../auth/generic.js";
import type { AuthPlugin } from "../../auth/plugin.js";
import { type Callable, isCallable, property } from "../../values/members.js";
import { isPlainObject } from "../../values/shapes.js";

/** The protocol's mark for a string of bytes. */
const BLOB = "$".charCodeAt(0);
/** node-redis parses the answers about the server itself as text. */
const ABOUT_SERVER =
  /^(?:acl|client|cluster|command|config|function|hello|hotkeys|info|latency|memory|module|role|time)/;

export const plugin: AuthPlugin = {
  ...generic,
  name: "redis",

  methodFor(owner, name) {
    const method = answeringInBytes(owner, name);
    return method && ((...parameters) => decodedLater(method(...parameters)));
  },
};

function answeringInBytes(owner: unknown, name: string): Callable | undefined {
  const twin = property(owner, `${name}Buffer`);
  if (isCallable(twin)) return twin.bind(owner);
  // A command that is newer than the installed ioredis.
  const call = property(owner, "callBuffer");
  if (isCallable(call)) return property(owner, name) === undefined ? call.bind(owner, name) : undefined;
  const withTypeMapping = property(owner, "withTypeMapping");
  if (!isCallable(withTypeMapping) || ABOUT_SERVER.test(name)) return undefined;
  const mapped = withTypeMapping.call(owner, { [BLOB]: Buffer });
  const method = property(mapped, name);
  return isCallable(method) ? method.bind(mapped) : undefined;
}

function decodedLater(returned: unknown): unknown {
  return returned instanceof Promise ? returned.then(decoded) : returned;
}

/** Text as text. Other bytes stay as they are, and are shown as base64. */
function decoded(value: unknown): unknown {
  if (Buffer.isBuffer(value)) return isUtf8(value) ? value.toString() : value;
  if (Array.isArray(value)) return value.map(decoded);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, decoded(field)]));
}
