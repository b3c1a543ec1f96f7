// What the catalog keeps of a description for sending requests. It is plain data, so a warm start reads no description.
import type { Scheme } from "../../catalog/service.js";

export type Place = "path" | "query" | "header" | "cookie";

/** OpenAPI 3's styles, with Swagger 2's `tsv`. `json` is a parameter that has a JSON `content` in place of a style. */
export type Style =
  "simple" | "label" | "matrix" | "form" | "spaceDelimited" | "pipeDelimited" | "tabDelimited" | "deepObject" | "json";

export type Serialisation = {
  style: Style;
  explode: boolean;
  allowReserved?: true;
};

export type ParameterTemplate = Serialisation & {
  name: string;
  in: Place;
  /** The argument that gives it. */
  key: string;
  /** Sent when the argument is absent: the only value that a required parameter can have. */
  only?: string | number | boolean;
};

/** How one field of a form or multipart body is written, where the description says. */
export type FieldTemplate = Partial<Serialisation> & { mediaType?: string };

export type BodyTemplate = {
  kind: "json" | "form" | "multipart" | "raw";
  mediaType: string;
  /** The argument that is the whole body. Absent when its fields are the arguments that are no parameter. */
  key?: string;
  required: boolean;
  fields?: Record<string, FieldTemplate>;
};

/** A server of one operation's own: a path below the base URL, or a URL that may be relative to its origin. */
export type ServerTemplate = { below: string } | { url: string };

export type RequestTemplate = {
  verb: string;
  /** With `{placeholders}`, and any query that the description wrote into it. */
  path: string;
  parameters: ParameterTemplate[];
  body?: BodyTemplate;
  /** Sent whatever the arguments, by lower-case name. */
  headers: Record<string, string>;
  /** Absent when it is the description's own. */
  server?: ServerTemplate;
  /** Absent when it is the service's. */
  security?: Scheme[][];
};
