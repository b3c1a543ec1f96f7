import { expect, test } from "vitest";
import { snakeCase } from "../../src/catalog/ids.js";
import { rank } from "../../src/catalog/search.js";
import { catalogOf, operation } from "./operations.js";

function search(query, descriptions) {
  const code = catalogOf([
    operation("issues.listCommentsForRepo", { summary: "List issue comments for a repository" }),
    operation("issues.listForRepo", { summary: "List repository issues" }),
    operation("activity.get", { http: { verb: "GET", route: "/stargazers" } }),
    operation("users.list"),
  ]);
  const chat = catalogOf([operation("users.list"), operation("chat.postMessage")]);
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
])("%s finds %s first", (query, id) => {
  expect(search(query)[0]).toBe(id);
});

test("finds the operator's own descriptions, and nothing for words that nobody uses", () => {
  expect(search("announce", new Map([[1, "Announces a release"]]))).toEqual(["slack.chat.postMessage"]);
  expect(search("announce constructor __proto__")).toEqual([]);
});

test.each([
  ["kubernetes.CoreV1Api.listNamespace", "kubernetes.core_v1_api.list_namespace"],
  ["s3.getAPIResources", "s3.get_api_resources"],
  ["my_sdk.listURLsForID", "my_sdk.list_urls_for_id"],
])("%s is %s in snake case", (id, expected) => {
  expect(snakeCase(id)).toBe(expected);
});
