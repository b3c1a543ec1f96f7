import { type Callable, isCallable, property } from "./members.js";

/** The function at `path` and the object that holds it. CommonJS interop can add a `default` or leave one out. */
export function findExport(module: unknown, path: string[]): { owner: unknown; value: Callable } | undefined {
  const inner = property(module, "default");
  const paths = path[0] === "default" ? [path, path.slice(1)] : [path];
  for (const names of paths) {
    for (const root of [module, inner, property(inner, "default")]) {
      const owner = names.slice(0, -1).reduce(property, root);
      const value = names.slice(-1).reduce(property, owner);
      // A CommonJS method may rely on `this` being the real exports object rather than the namespace.
      const realOwner = owner === module && names.slice(-1).reduce(property, inner) === value ? inner : owner;
      if (isCallable(value)) return { owner: realOwner, value };
    }
  }
  return undefined;
}
