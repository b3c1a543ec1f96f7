import { isRecord } from "../values/shapes.js";
import { withServer, type CommonFlags } from "./session.js";
import { field, json, report, table } from "./terminal.js";

/** A longer type would push every description off the screen. */
const WIDEST_TYPE = 40;

export function describe(id: string, flags: CommonFlags & { path?: string }): Promise<void> {
  return withServer(flags, async (server) => {
    await report(await server.describe(id, flags.path), flags.json, flags.path ? json : outline);
  });
}

function outline(data: unknown): string {
  if (!isRecord(data)) return json(data);
  const rows = argumentRows(data.inputSchema);
  return [
    `${field(data, "id")} (${field(data, "effect")}${data.paginated ? ", paginated" : ""})`,
    field(data, "description"),
    rows.length ? `Arguments:\n${table(rows, { whole: true })}` : "No arguments.",
    data.returns ? `Returns: ${field(data, "returns")}` : "",
  ]
    .filter(Boolean)
    .join("\n\n");
}

function argumentRows(schema: unknown): string[][] {
  if (!isRecord(schema) || !isRecord(schema.properties)) return [];
  const required: unknown[] = Array.isArray(schema.required) ? schema.required : [];
  return Object.entries(schema.properties).map(([name, property]) => {
    const type = typeText(property);
    const fits = type.length <= WIDEST_TYPE;
    const fallback = field(property, "default");
    const notes = [fits ? "" : `${type}.`, field(property, "description"), fallback && `(default: ${fallback})`];
    const need = required.includes(name) ? "required" : "optional";
    return [`  ${name}`, fits ? type : "one of", need, notes.filter(Boolean).join(" ")];
  });
}

function typeText(schema: unknown): string {
  if (!isRecord(schema)) return "any";
  if (Array.isArray(schema.enum)) return schema.enum.map((value) => JSON.stringify(value)).join(" | ");
  if (Array.isArray(schema.anyOf)) return [...new Set(schema.anyOf.map(typeText))].join(" | ");
  if (Array.isArray(schema.type)) return schema.type.join(" | ");
  if (schema.type !== "array") return field(schema, "type") || "any";
  const item = typeText(schema.items);
  return item.includes(" | ") ? `(${item})[]` : `${item}[]`;
}
