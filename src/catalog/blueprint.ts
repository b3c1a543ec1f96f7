// Every way in which a client, and each thing that it takes, can be made. Only what could bear on connecting is kept.

/** A class or a function that makes something. */
export interface Recipe {
  /** Absent for the client's own constructor or factory, so that clients of one shape share a blueprint. */
  maker?: Maker;
  parameters: Part[];
  /** What can be set once it is made. Each is named without its `set`. */
  setters?: Part[];
}

export interface Maker {
  /** The dependency that exports it, if the package does not. */
  module?: string;
  exportPath: string[];
  kind: "class" | "factory";
  connect?: { method: string; callback?: true; silent?: true };
  close?: { method: string; callback?: true };
}

/** A parameter or an option, with each form that it can take. */
export interface Part {
  name: string;
  optional?: true;
  scalars?: ("string" | "number" | "boolean")[];
  /** The only value that it can have, as the tag of a union does. */
  literal?: string;
  /** A function that returns a text, returns one for each name that it is asked, or gives one to a callback. */
  supplier?: "returns" | "by name" | "calls back";
  /** A class of the platform. */
  platform?: PlatformClass;
  /** The properties of each plain object that it can be. */
  shapes?: Part[][];
  recipes?: Recipe[];
  /** It takes a list of what is described. */
  list?: true;
  /** It is a `Set` of the hosts to which the credential may be sent. */
  hosts?: true;
  /** For a setter: its method. */
  method?: string;
}

export type PlatformClass = "FormData" | "WebSocket";
