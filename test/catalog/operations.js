import { join } from "node:path";
import { onTestFinished } from "vitest";
import { readCatalog, writeCatalog } from "../../src/catalog/catalog-file.js";
import { scratch } from "../support/scratch.js";

export function operation(path, more = {}) {
  const steps = [{ call: [{ input: { type: "object" }, parameters: [] }] }];
  return {
    path,
    effect: "read",
    evidence: "a test says so",
    summary: "",
    description: "",
    steps,
    returns: "",
    ...more,
  };
}

export function catalogFile(operations, more = {}) {
  const file = join(scratch(), "test.catalog");
  writeCatalog(file, {
    typesFrom: "types",
    clients: [],
    notices: [],
    operations,
    sharedTypes: [],
    skipped: [],
    ...more,
  });
  return file;
}

export function catalogOf(operations) {
  const catalog = readCatalog(catalogFile(operations), "key", {});
  onTestFinished(() => catalog.close());
  return catalog;
}
