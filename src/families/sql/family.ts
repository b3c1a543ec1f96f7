import type { Family } from "../family.js";
import type { Driver } from "./dialect.js";

export function sqlFamily(packageName: string, load: () => Promise<{ driver: Driver }>): Family {
  let loaded: Promise<Driver> | undefined;
  const driver = (): Promise<Driver> => (loaded ??= load().then((module) => module.driver));
  return {
    name: packageName,
    matches: (name) => name === packageName,
    load: async () => (await driver()).plugin,
    driver,
  };
}
