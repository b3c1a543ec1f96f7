import type { Recipe } from "./blueprint.js";
import type { ClientSpec, Operation } from "./operation.js";
import type { Json, Schema } from "./schema.js";
import type { Service } from "./service.js";

/** Where a package was found. */
export interface PackageLocation {
  kind: "package" | "local" | "builtin" | "description";
  /** The bare specifier with any subpath but no version (`lodash/fp`, `node:os`), or an absolute path if local. */
  specifier: string;
  /** The folder from which `specifier` resolves. */
  from: string;
  /** The name in its package.json; the specifier for a built-in or a lone file. */
  name: string;
  version?: string;
  /** The real path of the package's folder, if it has one. */
  root?: string;
  /** The real path of the `@types` package that describes it, if one is needed and was found. */
  typesRoot?: string;
}

/** What the reflection process is asked, as JSON in its first argument. It writes `output`, or fails on stderr. */
export interface ReflectionJob {
  location: PackageLocation;
  /** The config's `client:` key. */
  clients?: string[];
  output: string;
}

/** What is known of a package as a whole. */
export interface PackageFacts {
  /** Where the parameters' types came from. */
  typesFrom: "types" | "jsdoc" | "runtime";
  clients: ClientSpec[];
  /** The ways to make a client. Indexed by `ClientSpec.blueprint`. */
  blueprints?: Recipe[][];
  /** It talks to a service, so its arguments can steer requests. */
  remote: boolean;
  /** What keeps a read from changing anything. A package that only computes has nothing to change. */
  heldBy: "wire" | "inference" | "computing" | "definition";
  /** What the operator should hear: an unclear choice of client, missing types. */
  notices: string[];
  /** A compiled copy of local TypeScript source, which is imported in its place. */
  runnable?: string;
  /** Only for an API description. */
  service?: Service;
}

/** Something public that is not an operation. */
export interface Skipped {
  path: string;
  reason: string;
}

/** A source of operations produces this, and the catalog stores it. */
export interface Reflected extends PackageFacts {
  operations: Operation[];
  /** Indexed by `Schema.ref`. */
  sharedTypes: Schema[];
  skipped: Skipped[];
  /** What the source needs for its calls, beyond their operations. */
  attached?: Json;
}
