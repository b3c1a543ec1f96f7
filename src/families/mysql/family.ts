import { sqlFamily } from "../sql/family.js";

export const mysql = [sqlFamily("mysql2", () => import("./mysql2.js"))];
