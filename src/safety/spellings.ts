import { snakeCase } from "../catalog/ids.js";

/** A path as declared, with its method in snake_case, and with every part in snake_case. */
export function spellings(path: string): string[] {
  const method = path.lastIndexOf(".") + 1;
  return [path, path.slice(0, method) + snakeCase(path.slice(method)), snakeCase(path)];
}
