import type { Tool } from "@modelcontextprotocol/server";
import type { Settings } from "../config/settings.js";
import { CallError } from "../contract/call-error.js";
import type { Result } from "../contract/result.js";
import type { Engine } from "../engine/engine.js";
import type { ProgramOptions, Programs } from "../programs/programs.js";
import * as read from "./inputs.js";
import { READS, WRITES } from "./search-tools.js";

export const PROGRAM_TOOL_NAMES = ["run_read", "run_write"];

const code = { type: "string" };

export function programTools(writesPermitted: boolean): Tool[] {
  const reading: Tool = {
    name: "run_read",
    description:
      "Many reads in one step. code is an async function's body (JS or TS); return the answer. Call operations by id: const all = await sdk.path.list({...arguments}, {limit?, select?}). It gives data, lists whole, or throws. Refuses every write.",
    inputSchema: { type: "object", properties: { code }, required: ["code"] },
    annotations: READS,
  };
  const writing: Tool = {
    name: "run_write",
    description: "As run_read, but it may write. It changes real data unless dryRun is true.",
    inputSchema: {
      type: "object",
      properties: { code, dryRun: { type: "boolean", description: "List the writes; send none" } },
      required: ["code"],
    },
    annotations: WRITES,
  };
  return writesPermitted ? [reading, writing] : [reading];
}

/** Runs programs for the tools, the command and the library. The sandbox is loaded at the first. */
export class ProgramRunner {
  private programs?: Promise<Programs>;
  private closed = false;

  constructor(
    private readonly engine: Engine,
    private readonly settings: Settings,
  ) {}

  async run(inputs: read.Inputs, options: Omit<ProgramOptions, "dryRun">): Promise<Result> {
    const { engine, settings } = this;
    const limits = settings.programs;
    if (this.closed)
      throw new CallError({ code: "sdk_unavailable", origin: "server", message: "The server is closed." });
    if (!limits) {
      const hint = "Make the calls one by one. To permit programs, remove programs: false from the config.";
      throw new CallError({ code: "denied", origin: "policy", message: "Programs are turned off.", hint });
    }
    read.refuseUnknown(inputs, ["code", "dryRun"]);
    const source = read.textInput(inputs, "code");
    if (source === undefined) throw read.invalid("code: a program is required.", "Send the body of an async function.");
    const { dryRun } = read.callOptions(inputs);
    this.programs ??= import("../programs/programs.js").then(({ Programs }) => new Programs(engine, settings, limits));
    return (await this.programs).run(source, { ...options, dryRun });
  }

  async close(): Promise<void> {
    this.closed = true;
    await (await this.programs)?.close();
  }
}
