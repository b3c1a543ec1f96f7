import { isRecord } from "../../../values/shapes.js";
import type { Files } from "./files.js";
import { Broken, type Node, nodeOf, textOf } from "./nodes.js";

const LONGEST_CHAIN = 50;

/** A parsed description. A `$ref` is followed only when something asks for it: GitHub's grows sixfold otherwise. */
export class Description {
  readonly root: Node;
  readonly isSwagger: boolean;
  /** `OpenAPI 3.1.0`. */
  readonly format: string;
  /** Why each `$ref` that was asked for led nowhere. */
  readonly faults = new Set<string>();
  private readonly targets = new Map<string, unknown>();

  constructor(
    private readonly files: Files,
    name: string,
    /** Where the first file was found. */
    readonly url: URL,
  ) {
    const first = files.get("");
    this.root = nodeOf(first && "value" in first ? first.value : undefined);
    const { swagger, openapi, swaggerVersion } = this.root;
    const version = textOf(openapi ?? swagger ?? swaggerVersion);
    if (version === undefined)
      throw new Error(`${name} is not an OpenAPI description: it has no "openapi" or "swagger" key at its top.`);
    if (!/^[23](?:\.|$)/.test(version))
      throw new Error(`${name} is of version ${version.slice(0, 20)}. Swagger 2.0 and OpenAPI 3 can be read.`);
    this.isSwagger = version.startsWith("2");
    this.format = this.isSwagger ? "Swagger 2.0" : `OpenAPI ${version.slice(0, 20)}`;
  }

  /** What a `$ref` names. Throws `Broken`. */
  target(ref: string): unknown {
    const known = this.targets.get(ref);
    if (known !== undefined) return known;
    const at = ref.indexOf("#");
    const file = at < 0 ? undefined : this.files.get(ref.slice(0, at));
    if (file && "fault" in file) throw this.broken(ref, `cannot be followed: ${file.fault}`);
    const target = file && pointedAt(file.value, ref.slice(at + 1));
    if (target === undefined) throw this.broken(ref, "names nothing");
    this.targets.set(ref, target);
    return target;
  }

  /** The object that a value is or refers to. What stands beside a `$ref` wins. Throws `Broken`. */
  follow(value: unknown): Node {
    let node = nodeOf(value);
    for (let hops = 0; typeof node.$ref === "string"; hops++) {
      const { $ref, ...beside } = node;
      if (hops > LONGEST_CHAIN) throw this.broken($ref, "leads back to itself");
      const target = nodeOf(this.target($ref));
      node = Object.keys(beside).length > 0 ? { ...target, ...beside } : target;
    }
    return node;
  }

  /** As `follow`, for a part that an operation can do without. */
  followIfSound(value: unknown): Node {
    try {
      return this.follow(value);
    } catch (error) {
      if (error instanceof Broken) return {};
      throw error;
    }
  }

  private broken(ref: string, how: string): Broken {
    const shown = ref
      .replace(new URL(".", this.url).href, "")
      .replace(/\?[^#]*/, "")
      .replace(/#$/, "");
    const message = `the $ref ${shown.slice(0, 200)} ${how}`;
    this.faults.add(message);
    return new Broken(message);
  }
}

function pointedAt(root: unknown, pointer: string): unknown {
  if (pointer !== "" && !pointer.startsWith("/")) return anchored(root, pointer);
  let value = root;
  for (const step of pointer.split("/").slice(1)) {
    if (typeof value !== "object" || value === null) return undefined;
    const holder = value;
    // Not every description escapes a `%`.
    const key = [decoded(step), step]
      .map((one) => one.replaceAll("~1", "/").replaceAll("~0", "~"))
      .find((one) => Object.hasOwn(holder, one));
    value = key === undefined ? undefined : Reflect.get(holder, key);
  }
  return value ?? undefined;
}

/** The schema that has this `$anchor`. */
function anchored(root: unknown, anchor: string): unknown {
  const found = new Set([root]);
  for (const node of found) {
    if (isRecord(node) && node.$anchor === anchor) return node;
    for (const inner of Object.values<unknown>({ ...(typeof node === "object" && node) }))
      if (typeof inner === "object") found.add(inner);
  }
  return undefined;
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
