import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { UNRULY } from "../safety/unruly.js";
import { cliJson, runCli } from "../support/cli.js";
import { startOpenAi } from "../support/openai.js";
import { configFile } from "../support/scratch.js";

async function setUp(answer) {
  const openai = await startOpenAi();
  onTestFinished(() => openai.close());
  const model = { answer, asked: [] };
  openai.mock.onMessage("unruly.", ({ messages }) => {
    const gaps = JSON.parse(messages.at(-1).content);
    model.asked.push(...gaps.map(({ id }) => id));
    return { content: model.answer(gaps) };
  });
  const config = configFile({ sdks: [UNRULY] });
  const env = { ...openai.env, OPENAI_BASE_URL: `${openai.url}/v1`, OPENAI_MODEL: "local" };
  return {
    model,
    openai,
    file: join(dirname(config), "sdks.enhanced.yaml"),
    enhance: (extra) => runCli(["enhance", "--config", config], { env: { ...env, ...extra } }),
    ask: (...args) => cliJson([...args, "--config", config]),
  };
}

/** It also tries to change the effect and the type. */
function describeAll(gaps) {
  const parameter = { description: "Which one.", values: ["a", "b"], default: "a", type: "number" };
  const entries = gaps.map(({ id, parameters }) => [
    id,
    {
      description: `About the zebra of ${id}`,
      effect: "read",
      parameters: Object.fromEntries([...Object.keys(parameters), "extra"].map((name) => [name, parameter])),
    },
  ]);
  return `Here you are:\n\`\`\`json\n${JSON.stringify(Object.fromEntries(entries))}\n\`\`\``;
}

test("the server shows and searches what was written, with no key, and nothing else changes", async () => {
  const { enhance, ask, openai } = await setUp(describeAll);
  expect((await enhance()).code).toBe(0);
  const requests = openai.requests.length;
  const { data } = await ask("describe", "unruly.deleteNote");
  expect(data).toMatchObject({ effect: "destructive", description: "About the zebra of unruly.deleteNote" });
  expect(data.inputSchema.properties).toEqual({
    id: { type: "string", description: 'Which one. Likely values: "a", "b". Likely default: "a".' },
  });
  expect((await ask("search", "zebra")).data.length).toBeGreaterThan(0);
  expect(await ask("call", "unruly.getNote", "--args", '{"id":"c"}')).toEqual({ data: "note c" });
  expect(openai.requests.length).toBe(requests);
});

test("a second run asks only for what is left, and keeps a person's edits and comments", async () => {
  const { enhance, model, file } = await setUp((gaps) => describeAll(gaps.filter(({ id }) => id !== "unruly.getNote")));
  expect(await enhance()).toMatchObject({ code: 1, stdout: expect.stringContaining("1 still lack") });
  writeFileSync(
    file,
    readFileSync(file, "utf8")
      .replace("About the zebra of unruly.deleteNote", "Mine # checked")
      .replace("About the zebra of unruly.getNoise", '""'),
  );
  Object.assign(model, { answer: describeAll, asked: [] });
  expect((await enhance()).code).toBe(0);
  expect(model.asked).toEqual(["unruly.getNote"]);
  expect(readFileSync(file, "utf8")).toMatch(
    /version: 1[^]*description: ""[^]*Mine # checked[^]*zebra of unruly.getNote/,
  );
});

test.each([
  "I cannot help.",
  '{"unruly.getNote": ',
  '{"unruly.getNote": {"description": 7, "parameters": []}, "other": {"description": "x"}}',
])("a malformed answer saves nothing: %s", async (text) => {
  const { enhance, file } = await setUp(() => text);
  expect(await enhance()).toMatchObject({ code: 1, stderr: expect.stringContaining("not the JSON") });
  expect(existsSync(file)).toBe(false);
});

test("a wrong key is reported, and a file from a later version is not touched", async () => {
  const { enhance, file } = await setUp(describeAll);
  expect(await enhance({ OPENAI_API_KEY: "wrong" })).toMatchObject({ code: 1, stderr: expect.stringContaining("401") });
  writeFileSync(file, "version: 2\n");
  expect(await enhance()).toMatchObject({ code: 1, stderr: expect.stringContaining("reads version 1") });
  expect(readFileSync(file, "utf8")).toBe("version: 2\n");
});
