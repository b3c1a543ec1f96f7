// The library renames fields that are reserved words (`from` is `_from`), and undoes that only for a typed body.
import { isCallable, property } from "../../values/members.js";
import { isPlainObject, isRecord } from "../../values/shapes.js";

interface Attribute {
  name: string;
  baseName: string;
  type: string;
}

const CALL = /^(?:(\w+?)(V\d\w*)Api\.)?(?:create|replace|patch)(?:Namespaced(?=[A-Z]))?(\w+)$/;
const SUBRESOURCE = /(?:Status|Approval|Resize|Ephemeralcontainers)$/;
const CONTAINER = /^Array<(.+)>$|^\{ \[key: string\]: (.+); \}$/;

/** The body of a call, as the API server must get it. The library still names the fields of one that is not a patch. */
export function bodyFor(path: string, body: unknown, module: unknown, isPatch: boolean): unknown {
  const models = new Models(module, isPatch);
  const type = models.ofCall(path);
  if (type === undefined) return body;
  return isPatch && Array.isArray(body) ? body.map((step) => models.step(step, type)) : models.value(body, type);
}

class Models {
  constructor(
    private readonly module: unknown,
    private readonly renames: boolean,
  ) {}

  ofCall(path: string): string | undefined {
    const [, group, version, kind] = CALL.exec(path) ?? [];
    if (kind === undefined) return undefined;
    const kinds = [kind, kind.replace(SUBRESOURCE, "")].toReversed();
    // With one API served, the path does not name its version.
    const known = Object.keys(isRecord(this.module) ? this.module : {});
    const names = kinds.flatMap((one) =>
      version
        ? [`${group}${version}${one}`, version + one]
        : known.filter((name) => name.replace(/^[A-Za-z]*?V\d+(?:(?:alpha|beta)\d+)?/, "") === one),
    );
    return names.find((name) => this.attributes(name).length > 0);
  }

  value(value: unknown, type: string): unknown {
    if (type === "V1MicroTime") return withMicroseconds(value);
    if (type === "string" && typeof value === "number" && !this.renames) return String(value);
    if (Array.isArray(value)) return value.map((item, at) => this.value(item, this.field(type, String(at)).type));
    if (!isPlainObject(value) || type === "any") return value;
    const fields = new Map<string, unknown>();
    for (const [key, inner] of Object.entries(value)) {
      const field = this.field(type, key);
      const name = this.renames ? field.baseName : key;
      if (fields.has(name))
        throw new Error(`The body gives "${name}" twice, as "${field.name}" too. Nothing was sent.`);
      fields.set(name, this.value(inner, field.type));
    }
    return Object.fromEntries(fields);
  }

  /** One step of a JSON Patch, whose pointers name fields too. */
  step(step: unknown, root: string): unknown {
    if (!isPlainObject(step) || typeof step.path !== "string") return step;
    const { pointer, type } = this.follow(step.path, root);
    return {
      ...step,
      path: pointer,
      ...(typeof step.from === "string" && { from: this.follow(step.from, root).pointer }),
      ...("value" in step && { value: this.value(step.value, type) }),
    };
  }

  private follow(pointer: string, root: string): { pointer: string; type: string } {
    const [start, ...keys] = pointer.split("/");
    let type = root;
    const names = keys.map((key) => {
      const field = this.field(type, key);
      type = field.type;
      return field.baseName;
    });
    return { pointer: [start, ...names].join("/"), type };
  }

  private field(type: string, key: string): Attribute {
    const [, item, entry] = CONTAINER.exec(type) ?? [];
    const declared = this.attributes(type).find(({ name, baseName }) => name === key || baseName === key);
    return declared ?? { name: key, baseName: key, type: item ?? entry ?? "any" };
  }

  private attributes(type: string): Attribute[] {
    const model = property(this.module, type);
    const list = property(model, "getAttributeTypeMap");
    const attributes = isCallable(list) ? list.call(model) : [];
    return Array.isArray(attributes) ? attributes.filter(isAttribute) : [];
  }
}

function isAttribute(value: unknown): value is Attribute {
  return isRecord(value) && [value.name, value.baseName, value.type].every((one) => typeof one === "string");
}

/** The server takes exactly six digits. */
function withMicroseconds(value: unknown): unknown {
  const text: unknown = value instanceof Date ? value.toJSON() : value;
  if (typeof text !== "string") return value;
  return text.replace(
    /(T\d\d:\d\d:\d\d)(?:\.(\d+))?/,
    (_, time: string, digits?: string) => `${time}.${(digits ?? "").padEnd(6, "0").slice(0, 6)}`,
  );
}
