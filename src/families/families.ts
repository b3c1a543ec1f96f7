import type { FamilyNames } from "../auth/variable-scope.js";
import { aws } from "./aws/family.js";
import { azure } from "./azure/family.js";
import type { Family } from "./family.js";
import { github } from "./github/family.js";
import { google } from "./google/family.js";
import { kubernetes } from "./kubernetes/family.js";
import { mysql } from "./mysql/family.js";
import { postgres } from "./postgres/family.js";
import { redis } from "./redis/family.js";
import { sqlite } from "./sqlite/family.js";
import { stripe } from "./stripe/family.js";

/** In the order in which they are tried. */
export const FAMILIES: Family[] = [
  github,
  kubernetes,
  aws,
  azure,
  google,
  redis,
  stripe,
  ...postgres,
  ...mysql,
  ...sqlite,
];

export const familyNames: FamilyNames = {
  prefixesOf: (module) => FAMILIES.map((family) => family.prefixes?.(module)).find(Boolean),
  clouds: FAMILIES.flatMap(({ cloudPrefix }) => cloudPrefix ?? []),
};
