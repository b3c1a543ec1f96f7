import "../test/support/sandbox.js";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createClient } from "@libsql/client";
import { scratch } from "../test/support/scratch.js";
import { runDemo } from "./transcript.js";

const url = pathToFileURL(join(scratch(), "shop.db")).href;
const seeding = createClient({ url });
await seeding.executeMultiple(`
  create table customers (id integer primary key, name text not null, api_key text);
  create table orders (id integer primary key, customer_id integer references customers, status text);
  insert into customers values (1, 'Ada', 'k3J9x-demo-7Qp2Lm8Zr4Tv'), (2, 'Bo', null);
  insert into orders values (9007199254740993, 1, 'open'), (9007199254740994, 2, 'sent'), (9007199254740995, 1, 'open');`);
seeding.close();

const JOIN =
  "select name, api_key, count(*) orders, max(o.id) latest from customers c join orders o on customer_id = c.id group by 1";
const SEND = { sql: "update orders set status = ? where status = ?", params: ["sent", "open"] };

const title = "SQL: @libsql/client, on a SQLite file in SHOP_URL";
const more = ', allow_mutating: ["*.sql.write"]';
const backend = { env: { SHOP_URL: url } };
await runDemo({ title, name: "shop", module: "@libsql/client", more, backend }, async (call) => {
  const read = (purpose, name, args, expected) =>
    call(purpose, "call_read", { operation: `shop.sql.${name}`, arguments: args }, expected);
  await read("See what there is", "tables", {});
  await read("Ask a question: large ids are exact, and secrets are redacted", "read", { sql: JOIN });
  await read("A read cannot write", "read", { sql: "select 1; drop table orders" }, { expectError: "denied" });
  const write = { operation: "shop.sql.write", arguments: { statements: [SEND] } };
  await call("Preview a change", "call_write", { ...write, dryRun: true });
  await call("Make it, in one transaction", "call_write", write);
});
