import type { Reflected } from "../../catalog/reflected.js";

/**
 * The source has the docs, but the compiler cannot see what is made in a loop or inside a wrapper. Adds what only
 * running the package showed. `undefined` when the two disagree on the clients, so that their paths do not compare.
 */
export function mergeRuntime(source: Reflected, runtime: Reflected): Reflected | undefined {
  const clientsOf = ({ clients }: Reflected): string => clients.map(({ name }) => name).join();
  if (clientsOf(source) !== clientsOf(runtime) || runtime.sharedTypes.length > 0) return undefined;
  const known = new Set(source.operations.flatMap(({ path, aliases = [] }) => [path, ...aliases]));
  // The two can give a module's main function different names.
  const routeOf = ({ client, steps }: Reflected["operations"][number]): string =>
    [client, ...steps.flatMap((step) => ("call" in step ? ["()"] : step.get === "default" ? [] : [step.get]))].join();
  const routes = new Set(source.operations.map(routeOf));
  const added = runtime.operations.filter(
    (operation) =>
      !routes.has(routeOf(operation)) &&
      ![operation.path, ...(operation.aliases ?? [])].some((path) => known.has(path)) &&
      !source.skipped.some(({ path }) => `${operation.path}.`.startsWith(`${path}.`)),
  );
  return { ...source, operations: [...source.operations, ...added] };
}
