import type { PlatformClass } from "../../../catalog/blueprint.js";
import type { ClientSpec } from "../../../catalog/operation.js";
import { type Callable, isCallable, property } from "../../../values/members.js";

/** Calls a constructor or a factory. */
export function make(
  { kind, through }: Pick<ClientSpec, "kind" | "through">,
  { owner, value }: { owner: unknown; value: Callable },
  parameters: unknown[],
): unknown {
  if (!through) return kind === "class" ? Reflect.construct(value, parameters) : value.apply(owner, parameters);
  const front: unknown = Reflect.construct(value, through.given.map(platformValue));
  const method = property(front, through.method);
  if (!isCallable(method)) throw new Error(`it has no method ${through.method}`);
  return method.apply(front, parameters);
}

/** A client may insist on a class that only its subscriptions use. Where Node lacks it, only those fail. */
export function platformValue(name: PlatformClass): unknown {
  return (
    property(globalThis, name) ??
    function absent(): never {
      throw new Error(`This needs ${name}, which Node ${process.versions.node} does not have. Use Node 22 or later.`);
    }
  );
}
