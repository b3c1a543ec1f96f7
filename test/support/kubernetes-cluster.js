// The objects of the fake API server, and the rules by which a real one lists and changes them.
import { randomUUID } from "node:crypto";

export const KINDS = {
  namespaces: "Namespace",
  pods: "Pod",
  secrets: "Secret",
  configmaps: "ConfigMap",
  services: "Service",
  deployments: "Deployment",
};
const REASONS = {
  400: "BadRequest",
  401: "Unauthorized",
  403: "Forbidden",
  404: "NotFound",
  405: "MethodNotAllowed",
  409: "AlreadyExists",
  415: "UnsupportedMediaType",
  422: "Invalid",
};
const INITIAL_STATUS = { namespaces: { phase: "Active" }, pods: { phase: "Pending" } };

/** Thrown, and sent as a Status object. */
export class Failure extends Error {
  constructor(code, message, details) {
    super(message);
    const reason = REASONS[code];
    this.body = { kind: "Status", apiVersion: "v1", metadata: {}, status: "Failure", message, reason, details, code };
  }
}

const keyOf = (namespace, name) => `${namespace ?? ""}/${name}`;
const now = () => new Date().toISOString().replace(/\.\d+/, "");

export class Cluster {
  #version = 0;
  #objects = Object.fromEntries(Object.keys(KINDS).map((resource) => [resource, new Map()]));

  constructor(seed) {
    for (const [resource, objects] of Object.entries(seed)) {
      for (const object of objects) this.create({ resource, namespace: object.metadata.namespace }, object);
    }
  }

  list({ resource, namespace }, query) {
    const after = query.get("continue") ? readContinue(query.get("continue")) : "";
    const remaining = [...this.#objects[resource]]
      .filter(([key, { metadata }]) => key > after && (!namespace || metadata.namespace === namespace))
      .filter(([, object]) => selected(query.get("labelSelector"), (label) => object.metadata.labels?.[label]))
      .filter(([, object]) => selected(query.get("fieldSelector"), (path) => valueAt(object, path.split("."))))
      .sort(([a], [b]) => (a < b ? -1 : 1));
    const page = remaining.slice(0, Number(query.get("limit")) || undefined);
    const metadata = { resourceVersion: String(this.#version) };
    if (page.length < remaining.length) {
      metadata.continue = Buffer.from(JSON.stringify({ start: page.at(-1)[0] })).toString("base64url");
      metadata.remainingItemCount = remaining.length - page.length;
    }
    return { metadata, items: page.map(([, object]) => object) };
  }

  read({ resource, namespace, name }) {
    const object = this.#objects[resource].get(keyOf(namespace, name));
    if (!object) throw new Failure(404, `${resource} "${name}" not found`, { name, kind: resource });
    return object;
  }

  create({ resource, namespace }, body) {
    const name = body.metadata?.name;
    if (namespace) this.read({ resource: "namespaces", name: namespace });
    if (this.#objects[resource].has(keyOf(namespace, name))) {
      throw new Failure(409, `${resource} "${name}" already exists`, { name, kind: resource });
    }
    const metadata = { ...body.metadata, namespace, uid: randomUUID(), creationTimestamp: now() };
    return this.#store(resource, { status: INITIAL_STATUS[resource], ...body, metadata });
  }

  replace(target, body) {
    const { name, namespace, uid, creationTimestamp } = this.read(target).metadata;
    const metadata = { ...body.metadata, name, namespace, uid, creationTimestamp };
    return this.#store(target.resource, { ...body, metadata });
  }

  patch(target, contentType, patch) {
    const object = structuredClone(this.read(target));
    if (/merge-patch\+json/.test(contentType)) {
      if (Array.isArray(patch)) throw new Failure(400, "json: cannot unmarshal array into Go value of type map");
      return this.replace(target, merged(object, patch));
    }
    if (!/json-patch\+json/.test(contentType))
      throw new Failure(415, "the body of the request was in an unknown format");
    if (!Array.isArray(patch)) {
      throw new Failure(400, "json: cannot unmarshal object into Go value of type jsonpatch.Patch");
    }
    for (const step of patch) applyStep(object, step);
    return this.replace(target, object);
  }

  delete(target) {
    const object = this.read(target);
    this.#objects[target.resource].delete(keyOf(target.namespace, target.name));
    return { ...object, metadata: { ...object.metadata, deletionTimestamp: now(), deletionGracePeriodSeconds: 0 } };
  }

  #store(resource, object) {
    const { name = "", namespace } = object.metadata;
    const field = !name
      ? "metadata.name"
      : resource === "pods" && !object.spec?.containers?.length && "spec.containers";
    if (field) {
      const kind = KINDS[resource];
      const causes = [{ reason: "FieldValueRequired", message: "Required value", field }];
      throw new Failure(422, `${kind} "${name}" is invalid: ${field}: Required value`, { name, kind, causes });
    }
    // The items of a list carry no kind.
    delete object.kind;
    delete object.apiVersion;
    object.metadata.resourceVersion = String(++this.#version);
    this.#objects[resource].set(keyOf(namespace, name), object);
    return object;
  }
}

function readContinue(token) {
  try {
    return JSON.parse(Buffer.from(token, "base64url").toString()).start;
  } catch {
    throw new Failure(400, "invalid continue token: continue key is not valid");
  }
}

function selected(selector, valueOf) {
  return (selector ? selector.split(",") : []).every((clause) => {
    const [key, operator, value] = clause.split(/(!=|==?)/);
    return operator ? (valueOf(key) === value) === (operator !== "!=") : valueOf(key) !== undefined;
  });
}

function valueAt(object, keys) {
  return keys.reduce((value, key) => value?.[key], object);
}

function merged(target, patch) {
  if (typeof patch !== "object" || Array.isArray(patch)) return patch;
  const result = { ...target };
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete result[key];
    else result[key] = merged(result[key], value);
  }
  return result;
}

function applyStep(object, { op, path, value }) {
  const keys = path.split("/").map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  const key = keys.pop();
  const parent = valueAt(object, keys.slice(1));
  if (!["add", "replace", "remove"].includes(op) || !parent || (op !== "add" && !(key in parent))) {
    throw new Failure(422, "the server rejected our request due to an error in our request");
  }
  const added = op === "remove" ? [] : [value];
  if (Array.isArray(parent)) parent.splice(key === "-" ? parent.length : key, op === "add" ? 0 : 1, ...added);
  else if (op === "remove") delete parent[key];
  else parent[key] = value;
}
