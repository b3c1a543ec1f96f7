// Files that gave the process its variables, which may hold credentials that are replaced while it runs.

let reread: (() => boolean) | undefined;
let edition = 0;

/** `update` reads the files into the environment again, and says whether any variable changed. */
export function followVariableFiles(update: () => boolean): void {
  reread = update;
}

/** Rises each time the files are found to have changed. */
export function variablesEdition({ refresh = false } = {}): number {
  if (refresh && reread?.()) edition++;
  return edition;
}
