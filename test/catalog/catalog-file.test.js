import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readCatalog } from "../../src/catalog/catalog-file.js";
import { CatalogDamaged } from "../../src/catalog/catalog.js";
import { remembered } from "../../src/catalog/remembered.js";
import { scratch } from "../support/scratch.js";
import { catalogFile, operation } from "./operations.js";

const operations = [
  operation("pets.list", { summary: "List pets 🐈" }),
  operation("pets.get", { aliases: ["v1.get"] }),
];
const rest = { sharedTypes: [{ type: "string" }], skipped: [{ path: "close", reason: "internal" }] };

function readAll(file, afterOpening = () => {}) {
  const catalog = readCatalog(file, "key", {});
  try {
    afterOpening();
    catalog.attached();
    // Enough words to reach every bucket of the index.
    for (const letter of "abcdefghijklmnopqrstuvwxyz") catalog.termsNear(letter.repeat(3));
    return {
      paths: catalog.entries().map(({ path }) => path),
      operations: [catalog.operation(0), catalog.operation(1)],
      sharedTypes: [catalog.sharedType(0)],
      skipped: catalog.skipped(),
      indexed: catalog.termsNear("pet").has("pet"),
    };
  } finally {
    catalog.close();
  }
}

describe("a catalog file", () => {
  test("gives back what was written, even when deleted after opening", () => {
    const file = catalogFile(operations, rest);
    const read = readAll(file, () => rmSync(file));
    expect(read).toEqual({ paths: ["pets.list", "pets.get"], operations, ...rest, indexed: true });
  });

  test("is reported and removed whichever byte changes, and wherever it is cut", () => {
    const file = catalogFile(operations, rest);
    const sound = readFileSync(file);
    for (let at = 0; at < sound.length; at++) {
      for (const damaged of [sound.with(at, sound[at] ^ 1), sound.subarray(0, at)]) {
        writeFileSync(file, damaged);
        expect(() => readAll(file), `byte ${at}`).toThrow(CatalogDamaged);
        expect(existsSync(file)).toBe(false);
      }
    }
  });
});

test("a remembered value is computed once for each key, and again if it is altered", () => {
  const cache = scratch();
  expect(remembered(cache, "a", () => ({ count: 1 }))).toEqual({ count: 1 });
  expect(remembered(cache, "a", () => ({ count: 2 }))).toEqual({ count: 1 });
  const file = `${cache}/memos/${readdirSync(`${cache}/memos`)[0]}`;
  writeFileSync(file, readFileSync(file, "utf8").replace(":1", ":7"));
  expect(remembered(cache, "a", () => ({ count: 3 }))).toEqual({ count: 3 });
  expect(remembered(cache, "b", () => ({ count: 4 }))).toEqual({ count: 4 });
});
