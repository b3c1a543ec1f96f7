import { THOUSAND } from "../families/sql/contract.js";
import { IS_MARIADB } from "./servers.js";

/** Unlike SLEEP, it never looks whether its client is still there. */
export const ENDLESS = IS_MARIADB
  ? "select count(*) from seq_1_to_100000000000 where seq % 7 = 9"
  : `select count(*) from ${[..."abcd"].map((name) => `${THOUSAND} ${name}`)} where (a.n + b.n + c.n + d.n) % 7 = 9`;

/** Counts the sessions that are running ENDLESS. */
export const RUNNING = "select count(*) from information_schema.processlist where info like 'select count(*) %7 = 9'";

export const LONG_CONCAT = IS_MARIADB
  ? "select length(group_concat(seq)) from seq_1_to_200000"
  : `select length(group_concat(n)) from ${THOUSAND} t`;
