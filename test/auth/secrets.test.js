import { expect, test } from "vitest";
import { secretsIn } from "../../src/auth/secrets.ts";

test("finds the credentials in options, URLs, connection strings and headers, and nothing else", () => {
  const options = {
    auth: { username: "ada", password: "one" },
    url: "postgres://ada:t%40wo@127.0.0.1/shop",
    dsn: "AccountName=shop;AccountKey=three==;",
    headers: { Authorization: "Bearer four", Accept: "text/plain" },
    tokenUrl: "http://127.0.0.1/token",
    keyFile: "key.json",
    partitionKey: "id",
    credentials: "include",
  };
  expect([...new Set(secretsIn(options))]).toEqual(["one", "t%40wo", "t@wo", "three==", "Bearer four", "four"]);
});
