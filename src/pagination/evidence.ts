import type { Paging } from "../catalog/operation.js";
import type { ResultShape } from "../catalog/result-shape.js";
import type { List } from "./fields.js";
import type { Input } from "./inputs.js";

/** What is known of an operation: from its types, or from an answer where the types say too little. */
export interface Evidence {
  method: string;
  /** The name of the object that has the method. */
  resource?: string;
  sync: boolean;
  result: ResultShape;
  inputs: Input[];
  /** The names of the declared arguments that an agent may not send. */
  refused: string[];
  hasLinkHeader(): boolean;
}

/** The evidence for an operation whose answer holds a list. */
export interface Clues extends Evidence {
  list: List;
  more?: string;
  sized: boolean;
  /** The answer is an iterator or a page object too. */
  pagesItself: boolean;
}

export interface Detected {
  paging: Paging;
  item?: ResultShape;
}
