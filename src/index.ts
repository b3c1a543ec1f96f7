export type { AuthPlugin } from "./auth/plugin.js";
export type { Config, SdkConfig } from "./config/config.js";
export type { CallOptions } from "./contract/call-options.js";
export type { Result } from "./contract/result.js";
export { createServer, loadConfig, type ServerOptions } from "./server/library.js";
export type { Server } from "./server/server.js";
export { defineTool } from "./server/define-tool.js";
