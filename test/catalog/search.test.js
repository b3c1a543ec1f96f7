import { expect, test } from "vitest";
import { snakeCase } from "../../src/catalog/ids.js";
import { rank } from "../../src/catalog/search/rank.js";
import { signature } from "../../src/catalog/signature.js";
import { catalogOf, operation } from "./operations.js";

function search(query, descriptions) {
  const code = catalogOf([
    operation("issues.listCommentsForRepo", { summary: "List issue comments for a repository" }),
    operation("issues.listForRepo", { summary: "List repository issues" }),
    operation("activity.get", { http: { verb: "GET", route: "/stargazers" } }),
    operation("users.list"),
    operation("admin.teams.list"),
    operation("v1beta1.teams.list"),
    operation("teams.list", { aliases: ["groups.browse"] }),
    operation("teams.retrieve"),
    operation("teams.del", { effect: "destructive" }),
    operation("teams.create", { effect: "write" }),
    operation("readConfigMap"),
    operation("listPersistentVolumeClaim"),
    operation("usergroups.list"),
  ]);
  const chat = catalogOf([operation("users.list"), operation("chat.postMessage", { effect: "write" })]);
  const sources = [
    { name: "github", catalog: code },
    { name: "slack", catalog: chat, descriptions },
  ];
  return [...rank(query, sources)].map(
    ({ source, position }) => `${sources[source].name}.${sources[source].catalog.entries()[position].path}`,
  );
}

test.each([
  ["list the issue of a repository", "github.issues.listForRepo"],
  ["post_message", "slack.chat.postMessage"],
  ["stargazer", "github.activity.get"],
  ["list Slack users", "slack.users.list"],
  ["list GitHub users", "github.users.list"],
  ["how many teams are there", "github.teams.list"],
  ["show a team", "github.teams.retrieve"],
  ["could you get rid of this team", "github.teams.del"],
  ["set a team up", "github.teams.create"],
  ["send a msg", "slack.chat.postMessage"],
  ["view the configmap", "github.readConfigMap"],
  ["list user groups", "github.usergroups.list"],
  ["PVCs", "github.listPersistentVolumeClaim"],
  ["list isuses", "github.issues.listForRepo"],
  ["people in s3k", "slack.users.list"],
  ["github.admin.teams.list", "github.admin.teams.list"],
  ["groups.browse", "github.teams.list"],
  ["list_comments_for_repo", "github.issues.listCommentsForRepo"],
])("%s finds %s first", (query, id) => {
  expect(search(query)[0]).toBe(id);
});

test("finds the operator's own descriptions, and nothing for words that nobody uses", () => {
  expect(search("changelog", new Map([[1, "Shares the changelog"]]))).toEqual(["slack.chat.postMessage"]);
  expect(search("changelog constructor __proto__")).toEqual([]);
});

const first = (query, operations) => {
  const catalog = catalogOf(operations);
  return [...rank(query, [{ name: "sdk", catalog }])].map(({ position }) => catalog.entries()[position].path);
};

test("finds an operation by the values that its arguments take", () => {
  const properties = { strategy: { enum: ["application/merge-patch+json", "application/apply-patch+yaml"] } };
  const steps = [{ call: [{ input: { type: "object", properties }, parameters: [] }] }];
  const operations = [operation("objects.read"), operation("objects.patch", { effect: "write", steps })];
  expect(first("apply a yaml manifest", operations)).toEqual(["objects.patch"]);
});

test("a client's getters for its own settings come last, unless one is named", () => {
  const operations = [
    operation("getProject", { sync: true, client: "Client" }),
    operation("admin.workspaces.describe", { client: "Client", summary: "Describes the workspace of a project" }),
    operation("projects.list", { client: "Client" }),
  ];
  expect(first("get the project", operations)).toEqual(["projects.list", "admin.workspaces.describe", "getProject"]);
  expect(first("getProject", operations)[0]).toBe("getProject");
});

test("a removal does not come first unless one was asked for", () => {
  const operations = ["removeAssignees", "addAssignees"].map((name) =>
    operation(`issues.${name}`, { effect: "write" }),
  );
  expect(first("assignees of an issue", operations)[0]).toBe("issues.addAssignees");
});

test("a crowded signature leads with what is required, asked for and common", () => {
  const keys = [...Array.from({ length: 60 }, (_, i) => `option${i}`), "email", "timeZone", "id"];
  const properties = Object.fromEntries(keys.map((key) => [key, { type: "string" }]));
  const text = signature({ type: "object", properties, required: ["id"] }, () => ({}), new Set(["time", "zone"]));
  expect(text).toMatch(/^\{id: string, timeZone\?: string, email\?: string, .* option9\?, .*…\d+ more\}$/);
});

test.each([
  ["kubernetes.CoreV1Api.listNamespace", "kubernetes.core_v1_api.list_namespace"],
  ["s3.getAPIResources", "s3.get_api_resources"],
  ["my_sdk.listURLsForID", "my_sdk.list_urls_for_id"],
])("%s is %s in snake case", (id, expected) => {
  expect(snakeCase(id)).toBe(expected);
});
