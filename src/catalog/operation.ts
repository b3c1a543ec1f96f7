import type { PlatformClass } from "./blueprint.js";
import type { Schema } from "./schema.js";

export type Effect = "read" | "write" | "destructive";

/** What policy, search and listings need of an operation. Small, because all of them are loaded together. */
export interface Entry {
  /** The id without the SDK's name: `rest.issues.get`. */
  path: string;
  /** Other paths to the same operation. Absent when there are none. */
  aliases?: string[];
  effect: Effect;
  /** The evidence for the effect, as a clause: `it sends DELETE`. */
  evidence: string;
  /** A read that neither the wire nor a database can hold to. */
  inferred?: true;
  /** The argument that gives the route, and so could give another host too. */
  routedBy?: string;
  /** For one of the `sql.*` operations: the family of its driver. */
  database?: string;
  /** Operations that can do all that it does. A pattern that denies one of them denies it too. */
  deniedWith?: string[];
  sensitive?: true;
  paginated?: true;
  deprecated?: true;
  /** One line; empty when the SDK has no docs for it. */
  summary: string;
  /** A description from outside the package, which the search index does not hold. */
  added?: string;
}

/** Everything needed to describe and call an operation. Read from the cache when first needed. */
export interface Operation extends Entry {
  description: string;
  /** The `ClientSpec.name` that the steps start from. Absent when they start from the module's exports. */
  client?: string;
  steps: Step[];
  /** A compact outline of the result's type, such as `{id, title, user: {login}}[]`. */
  returns: string;
  /** The result's schema, where it is checked and so can be promised. An SDK's types are too often wrong. */
  output?: Schema;
  /** What the SDK's source shows that it sends. */
  http?: { verb: string; route?: string };
  /** For a read whose source shows a POST: the routes or procedures that it posts to, where those show too. */
  posts?: string[];
  paging?: Paging;
  /** The answer is `[value, response]`, of which only the value is data. */
  tuple?: true;
  /** The SDK answers at once, with no promise, iterator, stream or callback. */
  sync?: true;
  /** The last call returns a builder, which runs when it is awaited. */
  builder?: Builder;
  /** The SDK sends a `bigint` exactly where its types say `number`. */
  takesBigints?: true;
}

export interface Builder {
  /** By the argument that gives each. The last call's forms declare those arguments, and pass none of them on. */
  parts: Record<string, Part>;
  /** One part of each list must be given, or the builder would run half built. */
  needs: { content?: string[]; target?: string[] };
}

/** A method of a builder. Its argument is `true`, one value, an object of its own arguments, or a list of such objects. */
export interface Part {
  method: string;
  forms: Form[];
  /** It takes one value, so an object or a list is that value. */
  bare?: true;
  /** That value can be a boolean. */
  takesFlag?: true;
  /** It returns a builder with fewer methods. */
  ends?: true;
}

/**
 * `get` reads a property. `call` calls the current value, with `this` the object that it was read from; a promise
 * from any call but the last is awaited. The last step is always a call. No two steps share an argument name.
 * A property that `fetches` sends a request when it is read, so reading it is left to the call that follows.
 */
export type Step = { get: string; fetches?: true } | { call: Form[] };

/** One overload. The first form that accepts the step's arguments is used. */
export interface Form {
  /** An object schema, never a `ref`, of this form's share of the flat arguments. */
  input: Schema;
  parameters: Parameter[];
}

/** How one declared parameter is filled. Trailing parameters that come out `undefined` are not passed. */
export type Parameter =
  | { kind: "value"; key: string; preset?: Preset }
  /** The argument is an array, spread into the call. */
  | { kind: "rest"; key: string }
  /**
   * An object built from the arguments named in `keys`, which may be none. If it is optional and empty: `undefined`.
   * An `open` one also takes the arguments that no form declares. Those in `unlifted` each hold a request's own fields, as a body does.
   */
  | {
      kind: "object";
      keys: string[];
      optional?: true;
      controls?: Controls;
      preset?: Preset;
      open?: true;
      unlifted?: string[];
    }
  /** The callback through which the answer comes: `(error, result)`, or with `resultOnly` just `(result)`. */
  | { kind: "callback"; resultOnly?: true }
  | { kind: "signal" }
  /** The same JSON in every call, such as how a described operation is sent. */
  | { kind: "constant"; value: unknown }
  /** Plumbing: always `undefined`. */
  | { kind: "omitted" };

/** Options that are always set, over anything that an agent gives: `{bindOnly: true}`. */
export type Preset = Record<string, boolean>;

/** Plumbing properties of an object parameter that the executor may set, though an agent may not. */
export interface Controls {
  /** The property that takes an AbortSignal. */
  signal?: string;
  /** The property that takes the SDK's own retry count. */
  retries?: string;
  /** The property that takes a Node-style callback, through which the answer comes. */
  callback?: string;
}

/** How an operation pages. Fields of the response, and arguments inside an object, are named by dotted paths. */
export type Paging = PagingStyle & {
  /** The field that holds the items. Absent when the response is itself the list, or when only the response can tell. */
  items?: string;
  /** The field that says whether another page follows. */
  more?: string;
  /** The argument that sets the size of a page, and the most to ask for. */
  size?: { argument: string; most: number };
  /** A sibling method that fetches one page, called in place of one that would fetch them all. */
  twin?: string;
  /** The arguments with which the twin is told where to start, and their types. */
  twinPositions?: Record<string, string[]>;
  /** The argument with which the operation itself bounds its total. */
  cap?: string;
  /** The option that must be false to keep the SDK from fetching every page itself. */
  manual?: string;
  /** The argument that bounds how many pages the SDK fetches itself. */
  mostPages?: string;
};

export type PagingStyle =
  /** `tokens` gives, for each argument, the field that holds its next value. `end` is a value that means no more. */
  | { style: "token"; tokens: Record<string, string>; end?: string }
  /** The next page's URL is in the field `link`, or else in the Link header. */
  | { style: "link"; link?: string }
  /**
   * `argument` takes the field `last`, or else the last item's `id`. `backward` takes the first item's. `newer` stands
   * in for an `argument` that asks for older items, where the list turns out to begin with the oldest.
   */
  | { style: "last-id"; argument: string; id: string; last?: string; backward?: string; newer?: string }
  /** `guessed`: nothing says that pages count from 1. */
  | { style: "page"; argument: string; first: number; guessed?: true; current?: string; pages?: string; total?: string }
  /** `widened` is a size argument that the first request went without, and the later ones may set. `unsigned`: no reply says whether more follow. */
  | { style: "offset"; argument: string; total?: string; widened?: string; unsigned?: true }
  /** The fields `current` and `pages` number the reply, and no argument takes a number. */
  | { style: "echo"; current: string; pages: string; total?: string }
  /** `argument` takes the value of a header of the reply. */
  | { style: "header"; argument: string; header: string }
  /** The reply's Content-Range says which items it holds. */
  | { style: "range" }
  /** The operation is told, in the argument `window`, which items are wanted. It gives `{items, more, notice}`. */
  | { style: "window" }
  /** The answer is an iterator or a page object, which fetches what follows by itself. */
  | { style: "self" };

/** How to obtain a client from the module. */
export interface ClientSpec {
  /** As written after `client:` in the config: `S3`, `createClient`, `BlobServiceClient.fromConnectionString`. */
  name: string;
  /**
   * The properties that lead from the module to the class or function. Empty for `export =`. CommonJS interop can put
   * an export on `default`, or leave `default` out, so the executor tries both.
   */
  exportPath: string[];
  kind: "class" | "factory";
  /** The overloads of the constructor or factory. */
  signatures: ClientParameter[][];
  /** A method that must be called, with no arguments, before the first operation. `callback` if it takes one; `silent` if it gives no answer. */
  connect?: { method: string; callback?: true; silent?: true };
  /** The method that releases the client. */
  close?: { method: string; callback?: true };
  /** A method such as `setApiKey`, for a client whose constructor takes no credential. */
  credentialSetter?: string;
  /** Static factories of the same class, which a plugin may prefer to the constructor. */
  staticFactories?: string[];
  /** The export is a class whose `method` makes the client, and has the `signatures`. The class itself takes `given`. */
  through?: { method: string; given: PlatformClass[] };
  /** Its place among the package's `blueprints`. */
  blueprint?: number;
}

export interface ClientParameter extends ClientOption {
  /** The properties, where the parameter can be an options object. */
  properties?: ClientOption[];
}

export interface ClientOption {
  name: string;
  optional?: true;
  /** What it can be. `object` is plain data; `instance` has methods, such as a credential class. */
  accepts: ("string" | "number" | "boolean" | "object" | "function" | "instance" | "any")[];
  /** The declared type's name, such as `TokenCredential`. */
  typeName?: string;
  /** One more level, for options such as `auth: {username, password}`. */
  properties?: ClientOption[];
}
