import { execFileSync } from "node:child_process";
import { chmodSync, constants, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, test } from "vitest";
import { createServer } from "../../dist/index.js";
import { scratch } from "../support/scratch.js";

const home = scratch({ "a.txt": "one\n", "kept/b.txt": "b", "x.sh": "#!/bin/sh\ntouch ran\n" });
const [script, note] = [join(home, "x.sh"), join(home, "a.txt")];
const git = (...argv) =>
  execFileSync("git", ["-c", "user.name=A", "-c", "user.email=a@example.com", ...argv], {
    cwd: home,
    encoding: "utf8",
  });
chmodSync(script, 0o755);
for (const line of ["init -q -b main", "add .", "commit -qm first", "branch old", "tag v1"]) git(...line.split(" "));
writeFileSync(note, "two\n");

const state = () => [git("show-ref"), readdirSync(home), readFileSync(note, "utf8")];
const before = state();
const toolbox = fileURLToPath(new URL("../fixtures/safety/toolbox", import.meta.url));
const sdks = [
  { name: "git", module: "simple-git" },
  { name: "fs", module: "node:fs/promises" },
  { name: "box", module: toolbox, options: { home } },
];
const server = await createServer({ sdks });
await server.list();
afterAll(() => server.close());
const call = (id, args) =>
  id.startsWith("git.")
    ? server.call(`git.simpleGit.${id.slice(4)}`, { baseDir: home, ...args })
    : server.call(id, args);

test.each([
  ["git.status", { binary: script }, "factory"],
  ["git.status", { config: [`core.fsmonitor=${script}`] }, "factory"],
  ["git.branch", { options: ["-D", "old"] }, "flag -D"],
  ["git.branch", { options: ["new"] }, "other than read"],
  ["git.branch", { options: { new: null } }, "other than read"],
  ["git.tag", { options: ["-d", "v1"] }, "flag -d"],
  ["git.tag", { options: ["list", "list"] }, "other than read"],
  ["git.tag", { options: ["v2"] }, "other than read"],
  ["git.diff", { options: ["--output=out.txt"] }, "flag --output"],
  ["git.diff", { options: { "--output": "out.txt" } }, "flag --output"],
  ["git.listRemote", { args: ["git://127.0.0.1:1/a"] }, "another host"],
  ["git.pull", {}, "a write"],
  ["fs.readFile", { path: note, options: { flag: "w+" } }, "for writing"],
  ["fs.readFile", { path: note, options: { flag: constants.O_RDWR | constants.O_TRUNC } }, "for writing"],
  ["box.getVersion", { using: script }, "choose the program"],
  ["box.getVersion", { extras: { GIT_TRACE: join(home, "trace") } }, "set a variable"],
  ["box.getSubject", { revision: "HEAD; touch ran" }, "a shell would run it"],
  ["box.getSubject", { revision: "$(touch ran)" }, "a shell would run it"],
  ["box.getSubject", { revision: "HEAD --output=out.txt" }, "flag --output"],
  ["box.getBranches", { more: ["new"] }, "other than read"],
  ["box.getHistory", { switches: { output: "out.txt" } }, "flag --output"],
  ["box.getStatus", { settings: [`core.fsmonitor=${script}`] }, "settings"],
  ["box.getNote", { title: "a", how: "w+" }, "for writing"],
  ["box.listDrawer", { label: "missing" }, "made or changed"],
])("%s refuses %j, and changes nothing", async (id, args, reason) => {
  expect((await call(id, args)).error?.message).toContain(reason);
  expect(state()).toEqual(before);
});

test.each([
  ["git.status", {}, { modified: ["a.txt"] }],
  ["git.branch", {}, { all: ["main", "old"] }],
  ["git.tags", { options: ["v*"] }, { all: ["v1"] }],
  ["git.log", {}, { total: 1 }],
  ["git.log", { options: { maxCount: 1, file: "a.txt" } }, { latest: { message: "first" } }],
  ["git.diff", {}, expect.stringContaining("+two")],
  ["git.diff", { options: ["HEAD", "--", "a.txt"] }, expect.stringContaining("+two")],
  ["git.show", { option: "HEAD:a.txt" }, "one\n"],
  ["fs.readFile", { path: note, options: { encoding: "utf8", flag: "r" } }, "two\n"],
  ["box.getVersion", {}, expect.stringContaining("git version")],
  ["box.getSubject", { revision: "old" }, "first"],
  ["box.getCount", { revisions: ["main"] }, "1"],
  ["box.getBranches", {}, "* main\n  old"],
  ["box.getNote", { title: "a" }, "two\n"],
  ["box.listDrawer", { label: "kept" }, ["b.txt"]],
])("%s still reads with %j", async (id, args, data) => {
  expect(await call(id, args)).toMatchObject({ data });
});

test("an operation that the operator calls a write takes any flag", async () => {
  const writing = await createServer({
    sdks: [{ ...sdks[2], effects: { "box.getBranches": "write" }, allowMutating: true }],
  });
  git("branch", "spare");
  expect((await writing.call("box.getBranches", { more: ["-D", "spare"] })).data).toContain("Deleted branch spare");
  await writing.close();
});
