import type { Operation } from "../../catalog/operation.js";
import type { Schema } from "../../catalog/schema.js";
import { type Amendment, withArgument, withForms } from "../amendment.js";

const VARIABLES: Schema = { type: "object", values: {}, description: "The values of the document's variables." };
const FILE: Schema = { native: "bytes", description: "The file's content." };

export const github: Amendment = {
  packages: /^(?:octokit$|@octokit\/)/,
  operation(operation): Operation {
    if (operation.path === "graphql") return withForms(operation, (form) => withArgument(form, "variables", VARIABLES));
    if (operation.path.endsWith(".uploadReleaseAsset"))
      return withForms(operation, (form) => withArgument(form, "data", FILE));
    return operation.path.startsWith("rest.") ? { ...operation, takesBigints: true } : operation;
  },
};
