import type { AuthPlugin } from "../auth/plugin.js";
import type { Driver } from "./sql/dialect.js";

/** What is known of one vendor's SDKs without loading anything. The rest is in its plugin. */
export interface Family {
  /** As written after `auth:` in the config. */
  name: string;
  matches(packageName: string): boolean;
  /** Its credentials, client options and quirks. */
  load(): Promise<AuthPlugin>;
  /** For a SQL driver: what the `sql.*` operations run on. */
  driver?(): Promise<Driver>;
  /** Its plugin can build a client around a bearer token that came from OAuth 2. */
  takesToken?: true;
  /** What the variables of a module, as the config names it, begin with. By default, the module's name. */
  prefixes?(module: string): string[] | undefined;
  /** A cloud's variables, which begin with this, are for all of its packages. */
  cloudPrefix?: string;
  /** The variables that its SDKs and their logins read under any name, which `init` must pass on. */
  reads?: RegExp;
}
