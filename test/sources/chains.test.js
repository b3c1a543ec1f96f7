import { expect, test } from "vitest";
import { serveShape } from "./serve-shape.js";

test("a chain of calls is one operation with flat arguments, and cycles end", async () => {
  const sdk = await serveShape("chains");
  const args = { name: "d", folderName: "f", fileName: "x", range: "0-1" };
  expect(await sdk.call("drive.folder.file.download", args)).toEqual(["d", "f", "x", "0-1"]);
  expect(await sdk.call("openSession.query", { id: "s", sql: "q" })).toBe("s:q");
  expect(await sdk.call("admin.audit.logs.list")).toEqual(["entry"]);
  expect(await sdk.call("billing.getBalance")).toBe(7);
  expect(sdk.ids.filter((id) => /root|logger|config|folder\.(drive|folder)/.test(id))).toEqual([]);
});

test("two resources of one type stay apart", async () => {
  const sdk = await serveShape("chains");
  expect(await sdk.call("users.get", { id: "1" })).toBe("users/1");
  expect(await sdk.call("teams.get", { id: "1" })).toBe("teams/1");
});

test("a synchronous client is told from its models, errors and commands, and keeps its state", async () => {
  const sdk = await serveShape("sync-chains");
  expect(sdk.ids).toEqual(["add", "getVersion", "list", "sheet.cell.getValue"]);
  await sdk.call("add", { text: "a" });
  expect(await sdk.call("list")).toEqual([{ id: 1, text: "a" }]);
  expect(await sdk.call("sheet.cell.getValue", { name: "A", row: 2 })).toBe("A2");
});
