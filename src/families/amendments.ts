// Apart from `families.ts`, so that the reflector holds no plugin.
import type { Operation } from "../catalog/operation.js";
import type { Schema } from "../catalog/schema.js";
import type { Amendment } from "./amendment.js";
import { github } from "./github/amendment.js";
import { kubernetes } from "./kubernetes/amendment.js";
import { mysql } from "./mysql/amendment.js";
import { postgres } from "./postgres/amendment.js";
import { ioredis } from "./redis/amendment.js";
import { sqlite } from "./sqlite/amendment.js";

const AMENDMENTS: Amendment[] = [github, kubernetes, ioredis, ...postgres, ...mysql, ...sqlite];

export function droppingPaths(packageName: string): RegExp | undefined {
  return AMENDMENTS.find(({ packages }) => packages.test(packageName))?.drops;
}

export function amended(
  packageName: string,
  operations: Operation[],
  sharedTypes: Schema[],
  skipped: string[],
): { operations: Operation[]; sharedTypes: Schema[] } {
  const amendment = AMENDMENTS.find(({ packages }) => packages.test(packageName));
  return {
    operations: [
      ...operations.map((operation) => amendment?.operation?.(operation) ?? operation),
      ...(amendment?.added?.(operations, skipped) ?? []),
    ],
    sharedTypes: sharedTypes.map((schema) => amendment?.sharedType?.(schema) ?? schema),
  };
}
