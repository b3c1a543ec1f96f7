import { File } from "node:buffer";
import { randomUUID } from "node:crypto";
import { isPlainObject } from "../../../values/shapes.js";
import type { BodyTemplate, FieldTemplate } from "../template.js";
import { jsonText } from "./json-text.js";
import { bracketed, delimiterOf, pairs, scalarText } from "./styles.js";

export interface Content {
  mediaType: string;
  body: string | Buffer;
}

interface Part {
  name: string;
  value: string | Blob;
  mediaType?: string;
}

export async function contentOf({ kind, mediaType, fields = {} }: BodyTemplate, value: unknown): Promise<Content> {
  if (kind === "json") return { mediaType, body: jsonText(value) };
  if (kind === "raw") return { mediaType, body: Buffer.isBuffer(value) ? value : scalarText(value) };
  const entries = Object.entries(isPlainObject(value) ? value : {});
  const fieldOf = (name: string): FieldTemplate => (Object.hasOwn(fields, name) && fields[name]) || {};
  if (kind === "form")
    return { mediaType, body: entries.flatMap(([name, one]) => formPairs(name, one, fieldOf(name))).join("&") };
  return multipart(
    mediaType,
    entries.flatMap(([name, one]) => partsOf(name, one, fieldOf(name))),
  );
}

/** Where no style is given, an object has brackets: without them, its fields would pass for the form's own. */
function formPairs(name: string, value: unknown, { style, explode = true, allowReserved }: FieldTemplate): string[] {
  return pairs(name, value, { style: style ?? (isPlainObject(value) ? "deepObject" : "form"), explode, allowReserved });
}

function partsOf(name: string, value: unknown, field: FieldTemplate): Part[] {
  const { style, explode, mediaType } = field;
  if (value === null) return [];
  if (value instanceof Blob) return [{ name, value, mediaType }];
  const holdsFiles = Array.isArray(value) && value.some((one) => one instanceof Blob);
  if (!holdsFiles) {
    if (style === "deepObject") return bracketed(name, value).map(([key, text]) => ({ name: key, value: text }));
    if (typeof value === "object" && (style === "json" || !Array.isArray(value)))
      return [{ name, value: jsonText(value), mediaType: mediaType ?? "application/json" }];
    if (!Array.isArray(value)) return [{ name, value: scalarText(value), mediaType }];
    if (explode === false) return [{ name, value: value.map(scalarText).join(delimiterOf(style)) }];
  }
  return value.flatMap((one) => partsOf(name, one, field));
}

/** Not by `FormData`, which can give a part a media type only by making a file of it, and rewrites line ends. */
async function multipart(mediaType: string, parts: Part[]): Promise<Content> {
  const boundary = `sdk2mcp-${randomUUID()}`;
  const quoted = (text: string): string => `"${text.replaceAll(/["\r\n\\]/g, encodeURIComponent)}"`;
  const chunks = parts.flatMap(({ name, value, mediaType: declared }) => {
    const file = value instanceof Blob ? `; filename=${quoted(value instanceof File ? value.name : "file")}` : "";
    const type = declared ?? (file && "application/octet-stream");
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(name)}${file}\r\n`;
    return [`${head}${type && `Content-Type: ${type}\r\n`}\r\n`, value, "\r\n"];
  });
  const body = Buffer.from(await new Blob([...chunks, `--${boundary}--\r\n`]).arrayBuffer());
  return { mediaType: `${mediaType.split(";")[0]}; boundary=${boundary}`, body };
}
