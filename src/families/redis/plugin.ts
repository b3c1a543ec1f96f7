// A value in Redis is bytes, and its clients decode them as UTF-8 whether they are or not.
import { isUtf8 } from "node:buffer";
import { generic } from "../../auth/generic.js";
import type { AuthPlugin, MethodCall } from "../../auth/plugin.js";
import { type Callable, isCallable, property } from "../../values/members.js";
import { isPlainObject } from "../../values/shapes.js";

/** The protocol's mark for a string of bytes. */
const BLOB = "$".charCodeAt(0);
/** node-redis parses the answers about the server itself as text. */
const ABOUT_SERVER =
  /^(?:acl|client|cluster|command|config|function|hello|hotkeys|info|latency|memory|module|role|time)/;
/** Their answers are 64-bit integers, which both clients read as floats. */
const COUNTS = /^(?:h?incr(?:by)?|decr(?:by)?|bitfield\w*|eval\w*|fcall\w*|call|sendCommand)$/i;
const ROUNDED = "The client has rounded an integer beyond 2^53. Redis holds it exactly, and GET or HGET gives it so.";

export const plugin: AuthPlugin = {
  ...generic,
  name: "redis",

  methodFor(owner, name, { cut }) {
    const method = answeringInBytes(owner, name);
    return method && ((...parameters) => decodedLater(method(...parameters), name, cut));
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

function decodedLater(returned: unknown, name: string, cut: MethodCall["cut"]): unknown {
  if (!(returned instanceof Promise)) return returned;
  return returned.then((value: unknown) => {
    if (
      [value]
        .flat()
        .some((one) => typeof one === "number" && Math.abs(one) > Number.MAX_SAFE_INTEGER && COUNTS.test(name))
    )
      cut(ROUNDED);
    return decoded(value);
  });
}

/** Text as text. Other bytes stay as they are, and are shown as base64. */
function decoded(value: unknown): unknown {
  if (Buffer.isBuffer(value)) return isUtf8(value) ? value.toString() : value;
  if (Array.isArray(value)) return value.map(decoded);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, decoded(field)]));
}
