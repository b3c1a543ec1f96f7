import { words } from "../../text/words.js";
import { isRecord } from "../../values/shapes.js";
import { pattern } from "../patterns.js";
import { declaresBase64, isNamedBase64, redactInside } from "./base64-text.js";
import type { HeldSecrets } from "./held-secrets.js";
import { REDACTED } from "./marker.js";
import { redactFormats } from "./secret-formats.js";
import { isSecretValue, kindOfName, type NameKind } from "./secret-names.js";

/** The operator's changes to what counts as a secret field: globs on a field's name. */
export interface FieldRules {
  add: string[];
  exempt: string[];
}

const NAME_FIELDS = ["name", "Name", "key", "Key", "ParameterKey", "OptionName", "variable", "header", "path"];
const VALUE_FIELD = /^(?:value|Value|values|ParameterValue)$/;
/** In an operation on secrets, these hold the secret itself. */
const SECRET_CONTENT = /^(?:data|stringData|value|payload|plaintext|encrypted_value)$/i;
/** Inside `credentials: {…}`, these say which credential it is. */
const LABEL =
  /(?:name|id|sid|arn|type|kind|url|uri|provider|scope|user|username|email|expiration|expires|expiry|at|date|time|status|state|region|source|version|key|ref)$/i;
/** Where an object under a secret's name has the secret itself. Document stores wrap each value in its type. */
const WRAPPED = /^(?:value|data|plaintext|text|base64|key|s|string_?value)$/i;
const SECRET_FLAGS = ["sensitive", "masked", "secret", "decrypted"];
/** A slug is made of short words. */
const RANDOM = /[A-Za-z0-9]{16}|^[\da-f]{8}-[\da-f-]{27}$/;
const GRANTS = ["acl", "actions", "scopes", "permissions"];
/** Looks like a secret, in no format that is known. */
const SAMPLE = "q7Zk2Lw9Xv4Tn8Rb5Hs3";
const MAX_EMBEDDING = 3;
const [MOST_KEYS, LONGEST_KEY] = [5000, 100];
/** The word is in one of the last two parts of an id. */
const ABOUT_SECRETS = /(?:(?:(?<![a-z])s|S)ecrets?(?![a-z])|(?<![^.])vault(?=\.))[^.]*(?:\.[^.]*)?$/;
const ABOUT_KEYS = /(?:api|app|application|access)_?key(?!word)[^.]*(?:\.[^.]*)?$/i;

/** What an operation or an enclosing object is about. */
type Topic = "secrets" | "keys" | undefined;

/** Replaces the secrets in JSON values and in text. It never changes what it is given, and shares what it leaves alone. */
export class Redactor {
  private readonly plainKeys = new Map<string, number>();
  private readonly isAdded: (name: string) => boolean;
  private readonly isExempt: (name: string) => boolean;

  constructor(
    private readonly held: HeldSecrets,
    { add, exempt }: FieldRules,
  ) {
    this.isAdded = matcher(add);
    this.isExempt = matcher(exempt);
  }

  text(text: string): string {
    return redactFormats(this.held.redact(text), this.isExempt);
  }

  /** `operation` is the name of the operation that the value belongs to: a secret's `data` has no other mark. */
  value(value: unknown, operation = ""): unknown {
    return this.any(
      value,
      ABOUT_SECRETS.test(operation) ? "secrets" : ABOUT_KEYS.test(operation) ? "keys" : undefined,
      0,
    );
  }

  /** Whether a field of this name can be hidden where the same value under another name would not be. */
  goesBy(name: string, operation: string): boolean {
    const samples = [SAMPLE, { part: SAMPLE }].map((value) => ({ [name]: value }));
    return VALUE_FIELD.test(name) || samples.some((sample) => this.value(sample, operation) !== sample);
  }

  private any(value: unknown, about: Topic, embedding: number): unknown {
    if (typeof value === "string") return this.string(value, about, embedding);
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return this.array(value, about, embedding);
    return isRecord(value) ? this.object(value, about, embedding) : value;
  }

  /** A string can hold JSON, as kubectl's last-applied annotation does. It is written anew only if it held a secret. */
  private string(text: string, about: Topic, embedding: number): string {
    const first = text.charCodeAt(0);
    const parsed =
      (first === 123 || first === 91) && embedding < MAX_EMBEDDING && text.includes('"') ? parse(text) : undefined;
    if (parsed === undefined) return this.text(text);
    const clean = this.any(parsed, about, embedding + 1);
    return this.held.redact(clean === parsed ? text : JSON.stringify(clean));
  }

  private array(items: unknown[], about: Topic, embedding: number): unknown[] {
    let copy: unknown[] | undefined;
    for (const [index, item] of items.entries()) {
      const before = items[index - 1];
      // `["--password", "x"]` in a command, or a header as a pair.
      const named =
        typeof before === "string" &&
        (/^--[\w-]+$/.test(before) ||
          (items.length === 2 && /^(?:authorization|cookie|set-cookie|x-[\w-]+)$/i.test(before)));
      const isValue =
        named &&
        typeof item === "string" &&
        !item.startsWith("--") &&
        !this.isExempt(before) &&
        isSecretValue(kindOfName(before), item);
      const clean = isValue ? REDACTED : this.any(item, about, embedding);
      if (clean !== item) (copy ??= [...items])[index] = clean;
    }
    return copy ?? items;
  }

  private object(object: Record<string, unknown>, inherited: Topic, embedding: number): unknown {
    const about = isSecretObject(object) ? "secrets" : inherited;
    const keys = Object.keys(object);
    const columns = columnsOfRows(object);
    let labelled = false;
    let entries: [string, unknown][] | undefined;
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] ?? "";
      const value = object[key];
      const name = this.key(key);
      labelled ||= declaresBase64(key, value);
      const opened =
        typeof value === "string" && isNamedBase64(key)
          ? this.base64(key, value, embedding)
          : columns && key === "rows" && Array.isArray(value)
            ? value.map((row: unknown) => this.row(row, columns, embedding))
            : value;
      const clean =
        value === null || typeof value === "boolean" ? value : this.field(key, opened, object, about, embedding);
      if (clean !== value || name !== key) (entries ??= Object.entries(object))[index] = [name, clean];
    }
    // The label can come after the field that it describes.
    for (let index = 0; labelled && index < keys.length; index++) {
      const key = keys[index] ?? "";
      const value = object[key];
      if (typeof value !== "string") continue;
      const opened = this.base64(key, value, embedding);
      if (opened === value) continue;
      (entries ??= Object.entries(object))[index] = [this.key(key), this.field(key, opened, object, about, embedding)];
    }
    return entries ? Object.fromEntries(entries) : object;
  }

  /** A row that is a list of cells, each named by its column. */
  private row(row: unknown, columns: string[], embedding: number): unknown {
    if (!Array.isArray(row)) return row;
    const holder = Object.fromEntries<unknown>(columns.map((name, at) => [name, row[at]]));
    return row.map((cell: unknown, at) =>
      cell === null || typeof cell === "boolean"
        ? cell
        : this.field(columns[at] ?? "", cell, holder, undefined, embedding),
    );
  }

  private base64(key: string, encoded: string, embedding: number): string {
    if (embedding >= MAX_EMBEDDING || this.isExempt(key)) return encoded;
    return redactInside(encoded, (text) => this.string(text, undefined, embedding + 1));
  }

  /** The same few keys come in every result, so those that held no secret are remembered, until a credential is added. */
  private key(key: string): string {
    if (this.plainKeys.get(key) === this.held.count) return key;
    const clean = this.text(key);
    if (this.plainKeys.size >= MOST_KEYS) this.plainKeys.clear();
    if (clean === key && key.length <= LONGEST_KEY) this.plainKeys.set(key, this.held.count);
    return clean;
  }

  private field(
    key: string,
    value: unknown,
    holder: Record<string, unknown>,
    about: Topic,
    embedding: number,
  ): unknown {
    if (this.isExempt(key))
      return mapLeaves(value, (leaf) => (typeof leaf === "string" ? this.held.redact(leaf) : leaf));
    if (this.isAdded(key)) return REDACTED;
    if (about === "secrets" && SECRET_CONTENT.test(key) && isContent(value))
      return this.any(
        mapLeaves(value, () => REDACTED),
        undefined,
        embedding,
      );
    if (isKeyItself(key, value, holder, about)) return REDACTED;
    const kind = VALUE_FIELD.test(key) ? this.kindOfPair(holder) : kindOfName(key);
    // A language model's tokens are words.
    if (kind === "ordinary" || (key === "token" && "logprob" in holder)) return this.any(value, about, embedding);
    if (typeof value === "number") return kind === "secret" && !/token/i.test(key) ? REDACTED : value;
    if (typeof value === "string") return isSecretValue(kind, value) ? REDACTED : this.string(value, about, embedding);
    if (Array.isArray(value) && value.every((item) => typeof item === "string")) {
      // `secrets: ["db", "tls"]` lists names.
      return /secrets$/i.test(key) || kind === "long" ? this.any(value, about, embedding) : value.map(() => REDACTED);
    }
    const clean = this.any(value, about, embedding);
    if (!isRecord(clean) || kind === "long" || kind === "list") return clean;
    // An object under a secret's name is often a reference to one, so only what could be the secret itself goes.
    const hides = (name: string, inner: unknown): boolean =>
      typeof inner === "string" &&
      !this.isExempt(name) &&
      (kind === "group"
        ? !LABEL.test(words(name).at(-1) ?? "") || /^key$/i.test(name)
        : WRAPPED.test(name) && !("name" in clean && name === "key"));
    return Object.fromEntries(
      Object.entries(clean).map(([name, inner]) => [name, hides(name, inner) ? REDACTED : inner]),
    );
  }

  /** In `{name: "DB_PASSWORD", value: "…"}` the name beside the value says what it is. */
  private kindOfPair(pair: Record<string, unknown>): NameKind {
    if (pair.Type === "SecureString" || SECRET_FLAGS.some((flag) => pair[flag] === true)) return "secret";
    for (const field of NAME_FIELDS) {
      const name = pair[field];
      if (typeof name !== "string" || this.isExempt(name)) continue;
      // An environment variable that ends in KEY is a credential far more often than a field named so.
      const kind = this.isAdded(name)
        ? "secret"
        : kindOfName(name) === "ordinary" && /^[A-Z0-9_]+_KEY$/.test(name) && !/PUBLI/.test(name)
          ? "long"
          : kindOfName(name);
      if (kind !== "ordinary") return kind;
    }
    return "ordinary";
  }
}

/** In a table such as `{columns: ["id", "password"], rows: [[1, "…"]]}`. */
function columnsOfRows({ rows, columns, fields }: Record<string, unknown>): string[] | undefined {
  const heads = columns ?? fields;
  if (!Array.isArray(rows) || !Array.isArray(rows[0]) || !Array.isArray(heads)) return undefined;
  return heads
    .map((head: unknown) => (isRecord(head) ? head.name : head))
    .map((name) => (typeof name === "string" ? name : ""));
}

/** A Kubernetes Secret. In a list it carries no kind, and its `type` beside `data` is what tells it from a ConfigMap. */
function isSecretObject({ kind, metadata, data, stringData, type }: Record<string, unknown>): boolean {
  if (kind !== undefined) return kind === "Secret" || kind === "SecretList";
  if (!isRecord(metadata)) return false;
  return (
    isRecord(stringData) ||
    (isRecord(data) &&
      typeof type === "string" &&
      (type === "Opaque" || type.includes("/") || "resourceVersion" in metadata))
  );
}

/** In the record of an API key, known by its operation or by its list of what it may do, a random-looking `key`. */
function isKeyItself(key: string, value: unknown, holder: Record<string, unknown>, about: Topic): boolean {
  const named = key === "key" || key === "value" || (key === "hash" && about === "keys");
  if (!named || typeof value !== "string" || !/^[\w.-]{20,512}$/.test(value) || !RANDOM.test(value)) return false;
  return about === "keys" || GRANTS.some((name) => Array.isArray(holder[name]));
}

/** A string, or a map of them. A list or a nested object under `data` is a wrapper around other things. */
function isContent(value: unknown): boolean {
  return typeof value === "string"
    ? value !== ""
    : isRecord(value) && Object.values(value).every((inner) => inner === null || typeof inner !== "object");
}

function mapLeaves(value: unknown, change: (leaf: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, change));
  if (!isRecord(value)) return value === null ? null : change(value);
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, mapLeaves(inner, change)]));
}

function matcher(globs: string[]): (name: string) => boolean {
  const patterns = globs.map(pattern);
  return patterns.length === 0 ? () => false : (name) => patterns.some((one) => one.matches([name]));
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
