// Stands in for the MCP library's Node shims in the bundle. They bring in Ajv, a quarter of all that a start would load,
// for the one small schema that a confirmation has. The library ships this lighter validator too.
export { CfWorkerJsonSchemaValidator as DefaultJsonSchemaValidator } from "@modelcontextprotocol/server/validators/cf-worker";
export { default as process } from "node:process";
