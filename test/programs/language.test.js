import { expect, test } from "vitest";
import { serveStore } from "./store.js";

const REPORT = 'await courier.getReport({ id: "r1" })';

test.each([
  ["a body", `const report = ${REPORT};\nreturn report.id;`],
  ["TypeScript", `interface R { id: string }\nconst report: R = (${REPORT}) as R;\nreturn report!.id;`],
  ["a fenced block", "```ts\n" + `return (${REPORT}).id;` + "\n```"],
  ["a last expression", `const report = ${REPORT};\nreport.id // the answer`],
  ["an arrow function", `async () => { return (${REPORT}).id; }`],
  ["a function with no name", `async function () { return (${REPORT}).id; }`],
  ["a named function", `async function main() { return (${REPORT}).id; }`],
  ["a function and its call", `async function main() { return (${REPORT}).id; }\nmain();`],
  ["a function that calls itself", `(async () => (${REPORT}).id)();`],
  ["a default export", `export default async function () { return (${REPORT}).id; }`],
  ["a last if", `const report = ${REPORT};\nif (!report) "none"; else { report.id }`],
  ["a last try", `try { (${REPORT}).id } catch (error) { error.code }`],
  ["call()", 'return (await call("courier.getReport", { id: "r1" })).id'],
  ["CRLF and a BOM", `\uFEFFconst report = ${REPORT}\r\nreturn report.id\r\n`],
])("%s runs once", async (_, code) => {
  const { run, lines } = await serveStore();
  expect(await run(code)).toEqual({ data: "r1", calls: 1 });
  expect(lines()).toEqual(["GET /getReport/r1"]);
});

test.each([
  ["const a = 1;\nconst b = ;", /^SyntaxError: .* \(line 2\)$/, /Nothing was run/],
  ["```js\nconst a: any = {};\na.b.c;\n```", /^TypeError: .* \(line 3\)$/, /Correct the program/],
  ["let a;\nconst { b } = a;", /^TypeError: .* \(line 2\)$/, /Correct the program/],
  ["Math.abs(1);\n\nnull.x", /of null \(line 3\)$/, /./],
  ["Math.abs(1);\nreturn {\n  a: null[0] }", /of null \(line 3\)$/, /./],
  ["Math.abs(1);\nfor (const key of { a: 1 }) {}", /not iterable \(line 2\)$/, /./],
  ["[{}].forEach(async (one) =>\n  one.a.b);\nreturn 'done'", /'b' of undefined \(line 2\)$/, /./],
  ["call({ operation: 'courier.getReport' })", /call takes an id/, /./],
  ['import fs from "fs";', /cannot import \(line 1\)/, /each SDK is a global/],
  ["return courrier.getReport({})", /courrier.* is not defined \(line 1\)/, /^Did you mean courier\?$/],
  ['throw "no"', /The program threw "no"/, /./],
  ["return [courier.getReport({ id: 'r1' })]", /Is an await missing\?/, /./],
  ["await new Promise(() => {})", /nothing can settle/, /./],
  ["const f = () => f() + 1; f()", /stack/i, /./],
])("%j is the program's own mistake", async (code, message, hint) => {
  const { error } = await (await serveStore()).run(code);
  expect(error).toMatchObject({ code: "invalid_arguments", message: expect.stringMatching(message) });
  expect(error.hint).toMatch(hint);
});

test("a last object is the answer, and what only looks like a mistake is none", async () => {
  const { run } = await serveStore({ answers: { list: () => [1, 2] } });
  for (const [code, data] of [
    ["const a = 1, b = 2;\n{ a, b }", { a: 1, b: 2 }],
    ["const a = 1;\n{ total: a, text: `${a}}` };", { total: 1, text: "1}" }],
    ["const a = 1;\nreturn { a }", { a: 1 }],
    ["const a = 1;\nif (!a)\n{ a }", null],
    ["const a = { null: [7] };\nreturn [a.null[0], `null.${null?.x}`]", [7, "null.undefined"]],
    ["const late = Promise.reject(7);\nawait new Promise((go) => setTimeout(go));\nlate.catch((seven) => seven)", 7],
    ["let seen = 0;\nfor await (const one of courier.getReport({ id: 'list' })) seen += one;\nseen", 3],
  ])
    expect(await run(code), code).toMatchObject({ data });
});

test("an operation's error keeps its code and hint, gains its line, and can be caught", async () => {
  const { run } = await serveStore();
  const missing = await run('const id = "missing";\n\nawait courier.getReport({ id });');
  expect(missing).toMatchObject({
    error: { code: "not_found", message: expect.stringMatching(/\(line 3\)$/) },
    calls: 1,
  });

  const misspelt = await run('await courier.getRepot({ id: "r1" })');
  expect(misspelt.error).toMatchObject({
    code: "unknown_operation",
    hint: expect.stringContaining("courier.getReport"),
  });

  const caught = await run('try { await courier.getReport({ id: "missing" }) } catch (error) { return error.code }');
  expect(caught.data).toBe("not_found");
  expect((await run('await courier.getReport({ id: "r1" }, { dryRun: true })')).error.message).toMatch(/only limit/);
});

test("the globals that models reach for work as they do in Node", async () => {
  const code = `
    await new Promise((resolve) => setTimeout(resolve, 1));
    const url = new URL("/a?b=1", "https://example.com");
    url.searchParams.set("c", "é &");
    return [
      String(url), new TextDecoder().decode(new TextEncoder().encode("é🎉")), atob(btoa("a")),
      structuredClone({ a: [1] }), ["Zoe", "adam"].sort((a, b) => a.localeCompare(b)), (1234.5).toLocaleString("de-DE"),
      new Date(0).toLocaleDateString("en-GB", { timeZone: "UTC" }), new Intl.NumberFormat("en-US").format(1e6),
      ["a10", "a9"].sort(new Intl.Collator("en", { numeric: true }).compare), [...url.searchParams.keys()], url.searchParams.size,
    ];`;
  const { run } = await serveStore();
  const AsyncFunction = (async () => {}).constructor;
  expect((await run(code)).data).toEqual(await new AsyncFunction(code)());

  expect(await run('console.log("seen", { a: 1 }); return [new Set([1]), new Map([["a", 2n ** 64n]]), NaN]')).toEqual({
    data: [[1], { a: "18446744073709551616" }, "NaN"],
    calls: 0,
    logs: ['seen {"a":1}'],
  });
});
