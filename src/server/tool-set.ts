import type { Tool } from "@modelcontextprotocol/server";
import type { Settings } from "../config/settings.js";
import { TOOLS } from "../config/tool-definition.js";
import type { Result } from "../contract/result.js";
import type { Engine, Overview } from "../engine/engine.js";
import type { Permitted } from "../engine/policy-summary.js";
import { nearest } from "../text/did-you-mean.js";
import { callDirect, directTool } from "./direct-tools.js";
import { answering, type Inputs, type Oversight } from "./inputs.js";
import { PROGRAM_TOOL_NAMES, type ProgramRunner, programTools } from "./program-tools.js";
import { SEARCH_TOOL_NAMES, call, describe, search, searchTools } from "./search-tools.js";
import { toolNames } from "./tool-names.js";

const MOST_DIRECT_TOOLS = 40;

/** Some clients give up on a server that has not listed its tools in 10 seconds. */
const CATALOG_WAIT_MS = 8000;

/** The MCP tools of one engine, shared by all of its connections. */
export class ToolSet {
  private readonly deadline = Date.now() + CATALOG_WAIT_MS;
  /** How many calls are running, on any connection. */
  inFlight = 0;
  /** The names of hand-written tools, by id. They are listed in every mode. */
  private readonly handWritten: Map<string, string>;
  private listed?: Promise<Tool[]>;
  private ids?: Promise<Map<string, string>>;

  constructor(
    private readonly engine: Engine,
    private readonly settings: Settings,
    private readonly programs: ProgramRunner,
  ) {
    this.handWritten = new Map(
      settings.sdks.flatMap(({ tools = [] }) => tools.map(({ name }) => [`${TOOLS}.${name}`, name])),
    );
  }

  /** Chosen at the first request, and the same ever after. */
  list(): Promise<Tool[]> {
    return (this.listed ??= this.choose().catch((error: unknown) => {
      this.listed = undefined;
      throw error;
    }));
  }

  /** Takes a search tool's name, a direct tool's name or an operation's id, whatever is listed. Never rejects. */
  call(name: string, inputs: Inputs, { answered, ...oversight }: Oversight & { answered?: string[] }): Promise<Result> {
    this.inFlight++;
    return answering(() => {
      if (name === "search_operations") return search(this.engine, inputs, oversight);
      if (name === "describe_operation") return describe(this.engine, inputs, oversight);
      if (name === "call_read") return call(this.engine, inputs, { readOnly: true, ...oversight });
      if (name === "call_write") return call(this.engine, inputs, oversight);
      if (name.includes(".") || this.handWritten.has(`${TOOLS}.${name}`))
        return callDirect(this.engine, name, inputs, oversight);
      if (PROGRAM_TOOL_NAMES.includes(name))
        return this.programs.run(inputs, { ...oversight, answered, write: name === "run_write" });
      return this.callByToolName(name, inputs, oversight);
    }).finally(() => this.inFlight--);
  }

  private async choose(): Promise<Tool[]> {
    const { mode, sdks } = this.settings;
    if (mode === "direct") return this.directTools();

    const mayWrite = sdks.some(({ allowMutating }) => allowMutating !== false);
    const overview = mode === "auto" || mayWrite ? await this.permittedInTime(mayWrite) : undefined;
    const permitted = overview?.permitted ?? 0;
    // With nothing permitted, the search tools can at least say why.
    if (mode === "auto" && permitted > 0 && permitted <= MOST_DIRECT_TOOLS) return this.directTools();
    const handWritten = this.handWritten.size > 0 ? await this.engine.directTools(TOOLS) : [];
    const writesPermitted = overview?.writesPermitted ?? mayWrite;
    const programs = this.settings.programs ? programTools(writesPermitted) : [];
    return [
      ...searchTools(
        sdks.map(({ name }) => name),
        writesPermitted,
      ),
      ...programs.filter(({ name }) => !this.handWritten.has(`${TOOLS}.${name}`)),
      ...handWritten.map((tool) => directTool(this.handWritten.get(tool.id) ?? tool.id, tool)),
    ];
  }

  private permittedInTime(mayWrite: boolean): Promise<Permitted | undefined> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => resolve(undefined), Math.max(0, this.deadline - Date.now()));
      // The first operations of a large description settle the list already.
      void this.engine.foreseen().then((least) => {
        if (least.permitted > MOST_DIRECT_TOOLS && (least.writesPermitted || !mayWrite)) resolve(least);
      });
      this.enoughToChoose()
        .then((overview) => resolve({ ...overview, permitted: permittedIn(overview) }), reject)
        .finally(() => clearTimeout(timer));
    });
  }

  /** The SDKs that are still being read are not waited for if they cannot change the list. */
  private async enoughToChoose(): Promise<Overview> {
    const soFar = await this.engine.overviewSoFar();
    const knowsMode = this.settings.mode !== "auto" || permittedIn(soFar) > MOST_DIRECT_TOOLS;
    const knowsWrites = soFar.writesPermitted || soFar.unread.every(({ allowMutating }) => allowMutating === false);
    return knowsMode && knowsWrites ? soFar : this.engine.overview();
  }

  private async directTools(): Promise<Tool[]> {
    const permitted = new Map((await this.engine.directTools()).map((tool) => [tool.id, tool]));
    return [...(await this.idsByToolName())].flatMap(([name, id]) => {
      const tool = permitted.get(id);
      return tool ? [directTool(name, tool)] : [];
    });
  }

  private idsByToolName(): Promise<Map<string, string>> {
    return (this.ids ??= this.engine.list().then(
      (listings) =>
        new Map(
          [
            ...toolNames(
              listings.map(({ id }) => id),
              this.handWritten,
            ),
          ].map(([id, name]) => [name, id]),
        ),
      (error: unknown) => {
        this.ids = undefined;
        throw error;
      },
    ));
  }

  private async callByToolName(name: string, inputs: Inputs, oversight: Oversight): Promise<Result> {
    const id = (await this.idsByToolName()).get(name);
    if (id !== undefined) return callDirect(this.engine, id, inputs, oversight);

    const { sdks } = await this.engine.overview();
    const down = sdks.find((sdk) => sdk.unavailable && name.startsWith(`${sdk.name.replaceAll("-", "_")}_`));
    if (down) return this.engine.describe(`${down.name}.${name.slice(down.name.length + 1)}`);

    const allowed = new Set(
      (await this.engine.list()).filter((listing) => listing.allowed).map((listing) => listing.id),
    );
    const names = [...(await this.idsByToolName())].filter(([, known]) => allowed.has(known)).map(([tool]) => tool);
    const guesses = nearest(name, [...SEARCH_TOOL_NAMES, ...names]);
    return {
      error: {
        code: "unknown_operation",
        message: `There is no tool or operation named ${JSON.stringify(name.slice(0, 100))}.`,
        hint: guesses.length ? `Did you mean ${guesses.join(", ")}?` : "Find an operation with search_operations.",
        origin: "arguments",
      },
    };
  }
}

function permittedIn({ sdks }: Overview): number {
  return sdks.reduce((sum, sdk) => sum + sdk.permitted, 0);
}
