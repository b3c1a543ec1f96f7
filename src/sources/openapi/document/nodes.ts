// Real descriptions are untidy, so a part of the wrong type reads as an absent one.
import { isRecord } from "../../../values/shapes.js";

export type Node = Record<string, unknown>;

const NOTHING: Node = Object.freeze({});

export function nodeOf(value: unknown): Node {
  return isRecord(value) ? value : NOTHING;
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function textOf(value: unknown): string | undefined {
  return typeof value === "number" ? String(value) : typeof value === "string" && value !== "" ? value : undefined;
}

export function textsOf(value: unknown): string[] {
  return (Array.isArray(value) ? value : [value]).flatMap((one) => textOf(one) ?? []);
}

export function isSet(value: unknown): boolean {
  return value === true || value === "true";
}

/** A fault in one part of a description, which costs only the operations that need that part. */
export class Broken extends Error {}
