import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, relative, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Json } from "../../catalog/schema.js";
import { shownAddress } from "../../config/description.js";
import { decodeText } from "../../config/text-file.js";
import { property } from "../../values/members.js";
import { isRecord, messageOf } from "../../values/shapes.js";
import type { Fetched, Fetcher } from "./fetcher.js";
import { isHtmlPage } from "./html-page.js";
import type { Document, Documents } from "./kind.js";
import { type Job, type Reading, stampOf } from "./readings.js";

/** For all the files of one description together. */
const [MOST_MB, MOST_FILES] = [128, 10_000];

interface Loaded {
  reading: Reading;
  document?: Document;
  error?: unknown;
}

/** Reads a description's files and URLs, each once, and notes what it has read. */
export class Library implements Documents {
  readonly main?: URL;
  readonly isRemote: boolean;
  readonly readings: Reading[] = [];
  readonly notices = new Set<string>();
  /** Whether a server has given a document or turned the request down, and so is not merely down. */
  wasReached = false;
  private readonly loaded = new Map<string, Promise<Loaded>>();
  private readonly origins = new Set<string>();
  private fetcher?: Promise<Fetcher>;
  private bytesLeft = MOST_MB * 1_000_000;

  constructor(private readonly job: Job) {
    const address = job.sdk.schema ?? job.sdk.openapi;
    if (address !== undefined) this.main = /^https?:/i.test(address) ? new URL(address) : pathToFileURL(address);
    this.isRemote = this.main?.protocol !== "file:";
    if (this.main && this.isRemote) this.origins.add(this.main.origin);
  }

  async read(address: URL): Promise<Document> {
    const url = new URL(address);
    url.hash = "";
    const isMain = url.href === this.main?.href.replace(/#.*/, "");
    if (!isMain) this.requireWithin(url);
    return this.noted({ address: isMain && this.isRemote ? "" : url.href });
  }

  ask(body: Json): Promise<Document> {
    return this.noted({ address: "", body });
  }

  /** The readings with today's stamps, if each document is as it was. Throws if a URL that could be read no longer can. */
  async unchanged(known: Reading[]): Promise<Reading[] | undefined> {
    const readings = [];
    for (const old of known) {
      const { reading, error } = await this.load(old, true);
      if (this.isRemote && old.digest && !reading.digest) throw error;
      if (reading.digest !== old.digest) return undefined;
      readings.push(reading);
    }
    return readings;
  }

  close(): void {
    void this.fetcher?.then(
      (fetcher) => fetcher.close(),
      () => undefined,
    );
  }

  private requireWithin(url: URL): void {
    const { main } = this;
    if (this.isRemote || !main) {
      if (this.origins.has(url.origin)) return;
      throw new Error(`${shownAddress(url.href)} is outside the description's own origin.`);
    }
    const folder = dirname(fileURLToPath(main));
    const path = url.protocol === "file:" && !url.host ? fileURLToPath(url) : undefined;
    // A link inside the folder must not lead out of it. The description itself may be a link.
    const homes = [real(folder), dirname(real(fileURLToPath(main)))];
    if (path && isInside(folder, path) && (real(path) === path || homes.some((home) => isInside(home, real(path)))))
      return;
    throw new Error(`${path ?? shownAddress(url.href)} is outside the description's own folder.`);
  }

  private async noted(wanted: Reading): Promise<Document> {
    if (this.loaded.size > MOST_FILES) throw new Error(`A description may have at most ${MOST_FILES} files.`);
    const { reading, document, error } = await this.load(wanted, false);
    if (!this.readings.includes(reading)) this.readings.push(reading);
    if (!document) throw error;
    return document;
  }

  private async load(wanted: Reading, isCheck: boolean): Promise<Loaded> {
    const key = JSON.stringify([wanted.address, wanted.body]);
    const loading = this.loaded.get(key) ?? this.attempt(wanted, isCheck);
    this.loaded.set(key, loading);
    const loaded = await loading;
    // The server said only that it has not changed.
    if (!loaded.document && !loaded.error) this.loaded.delete(key);
    return loaded;
  }

  private async attempt(wanted: Reading, isCheck: boolean): Promise<Loaded> {
    const reading: Reading = { address: wanted.address, body: wanted.body };
    const { graphql = "" } = this.job.sdk;
    const url = new URL(wanted.address || (wanted.body === undefined && this.main) || graphql);
    const label = this.isRemote ? shownAddress(url.href) : fileURLToPath(url);
    try {
      const found = this.isRemote
        ? await this.fetch(url, wanted.body, isCheck ? wanted.stamp : undefined)
        : { url, bytes: this.readFile(url, reading) };
      if (!found) return { reading: wanted };
      this.bytesLeft -= found.bytes.length;
      const text = decodeText(found.bytes, { lenient: true }).replaceAll("\r\n", "\n");
      if (isHtmlPage(text)) throw new Error(this.notADocument(wanted));
      if (!text.trim()) throw new Error("it is empty");
      if (!found.bytes.includes(0) && !isUtf8(found.bytes))
        this.notices.add(`${label} is not UTF-8, and was read as Latin-1. If its text is garbled, save it as UTF-8.`);
      if ("etag" in found) reading.stamp = found.etag;
      if (!wanted.address) this.origins.add(found.url.origin);
      const hash = createHash("sha256").update(found.url.origin + found.url.pathname);
      reading.digest = hash.update(wanted.body === undefined ? found.bytes : withoutTimings(text)).digest("hex");
      return { reading, document: { address: found.url, label, text } };
    } catch (cause) {
      const reason = cause instanceof RangeError ? `a description may have at most ${MOST_MB} MB` : messageOf(cause);
      return { reading, error: new Error(`Cannot read ${label}: ${reason.replace(/\.$/, "")}.`, { cause }) };
    }
  }

  private notADocument({ body }: Reading): string {
    const wanted =
      body !== undefined
        ? "a GraphQL answer. Give the address to which queries are posted, which often ends in /graphql"
        : "an API description. Give the address of the document itself, such as the /openapi.json that a docs page loads, or a repository's raw file";
    return `it is an HTML page, not ${wanted}`;
  }

  private readFile(url: URL, reading: Reading): Buffer {
    const stats = statSync(url, { bigint: true, throwIfNoEntry: false });
    reading.stamp = stampOf(stats);
    if (!stats?.isFile())
      throw new Error(!stats ? "no such file" : stats.isDirectory() ? "it is a folder" : "it is not a file");
    if (stats.size > this.bytesLeft) throw new RangeError();
    return readFileSync(url);
  }

  private async fetch(url: URL, body: Json | undefined, etag: string | undefined): Promise<Fetched | undefined> {
    this.fetcher ??= import("./fetcher.js").then(({ Fetcher }) => new Fetcher(this.job));
    try {
      const fetched = await (await this.fetcher).fetch(url, { body, etag, mostBytes: this.bytesLeft });
      this.wasReached = true;
      return fetched;
    } catch (error) {
      this.wasReached ||= Number(property(error, "status")) < 500;
      throw error;
    }
  }
}

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

function real(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** A GraphQL answer's `extensions` differ each time. */
function withoutTimings(text: string): string {
  if (!text.includes('"extensions"')) return text;
  try {
    const answer: unknown = JSON.parse(text);
    return JSON.stringify(isRecord(answer) ? (answer.data ?? null) : answer);
  } catch {
    return text;
  }
}
