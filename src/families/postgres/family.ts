import { sqlFamily } from "../sql/family.js";

export const postgres = [
  sqlFamily("pg", () => import("./pg.js")),
  sqlFamily("postgres", () => import("./postgres-js.js")),
];
