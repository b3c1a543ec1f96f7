import type { Operation } from "../../../../catalog/operation.js";
import type { Reflected } from "../../../../catalog/reflected.js";

/**
 * The source has the docs, but the compiler cannot see what is made in a loop or inside a wrapper. Adds what only
 * running the package showed. `undefined` when the two disagree on the clients, so that their paths do not compare.
 */
export function mergeRuntime(source: Reflected, runtime: Reflected): Reflected | undefined {
  const found = onClientsOf(source, runtime);
  if (!found || runtime.sharedTypes.length > 0) return undefined;
  const known = new Set(source.operations.flatMap(({ path, aliases = [] }) => [path, ...aliases]));
  const routes = source.operations.map(routeOf);
  // At run time, a factory and the first call of a chain look like any other function.
  const added = found.filter(
    (operation) =>
      !routes.some((route) => route.startsWith(routeOf(operation))) &&
      !source.clients.some(({ name }) => name === operation.path) &&
      ![operation.path, ...(operation.aliases ?? [])].some((path) => known.has(path)) &&
      !source.skipped.some(({ path }) => `${operation.path}.`.startsWith(`${path}.`)),
  );
  return { ...source, operations: [...source.operations, ...added] };
}

/** The runtime's operations, on the source's clients. One client can be reached by its class and by a factory. */
function onClientsOf(source: Reflected, { clients, operations }: Reflected): Operation[] | undefined {
  const names = source.clients.map(({ name }) => name);
  if (names.join() === clients.map(({ name }) => name).join()) return operations;
  const shared = operations.some((one) => one.client && source.operations.some(({ path }) => path === one.path));
  if (names.length !== 1 || clients.length !== 1 || !shared) return undefined;
  return operations.map((one) => (one.client === undefined ? one : { ...one, client: names[0] }));
}

/** What is called, whatever it is named: the two can name a module's main function differently. */
function routeOf({ client, steps }: Operation): string {
  return [
    client,
    ...steps.flatMap((step) => ("call" in step ? ["()"] : step.get === "default" ? [] : [step.get])),
  ].join();
}
