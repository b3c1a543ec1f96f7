import { Command } from "commander";
import { distance } from "fastest-levenshtein";
import type { CallFlags } from "./call.js";
import type { InitFlags } from "./init.js";
import type { ListFlags } from "./list.js";
import type { SearchFlags } from "./search.js";
import type { CommonFlags } from "./session.js";

const EXAMPLES = `
Examples:
  sdk2mcp stripe @aws-sdk/client-s3@3     serve two packages on stdio
  sdk2mcp --openapi ./yard.yaml           serve an OpenAPI document
  sdk2mcp --config team.yaml              serve the SDKs in a file
  sdk2mcp stripe --http 8080              serve it at http://127.0.0.1:8080/mcp
  sdk2mcp init cursor stripe --write      add it to an MCP client
  sdk2mcp doctor --env-file .env
  sdk2mcp list --sdk node:os
  sdk2mcp search "open issues"
  sdk2mcp describe github.rest.issues.get
  sdk2mcp call github.rest.repos.get --args '{"owner":"nodejs","repo":"node"}' --select description`;

/** The commands and their flags. Each command's code loads only when it runs. */
export function program(args: string[], onServe: () => void): Command {
  const root = new Command("sdk2mcp")
    .description("Turn an npm SDK, an OpenAPI document, a GraphQL endpoint or a database driver into an MCP server.")
    .version(SDK2MCP_VERSION, "-v, --version")
    .configureHelp({ showGlobalOptions: true })
    .option("-c, --config <file>", "the config file (default: ./sdks.yaml, ./config/sdks.yaml, then the shipped one)")
    .option("--sdk <package>", "a package to load; repeatable", collect)
    .option("--openapi <file|url>", "an OpenAPI or Swagger document to load; repeatable", collect)
    .option("--graphql <url>", "a GraphQL endpoint to load; repeatable", collect)
    .option("--allow <pattern>", "permit only the operations that match; repeatable", collect)
    .option("--deny <pattern>", "deny the operations that match; repeatable", collect)
    .option("--allow-mutating [pattern]", "permit every write, or with =PATTERN those that match; repeatable", collect)
    .option("--dry-run [writes]", "send nothing, or with =writes preview only the writes")
    .option("--mode <mode>", "the tools to list: auto, direct or search")
    .option("--env-file <file>", "load variables that are not already set; repeatable", collect)
    .option("--cwd <folder>", "run as if started in this folder")
    .option("--no-install", "never install a missing package")
    .option("--debug", "log more to stderr")
    .addHelpText("after", EXAMPLES)
    .hook("preAction", async () => {
      const flags = root.opts<CommonFlags>();
      if (flags.envFile ?? flags.cwd)
        root.setOptionValue("loadedVariables", (await import("./environment.js")).prepareEnvironment(flags));
    });

  root
    .command("serve", { isDefault: true })
    .description("serve MCP on stdio or HTTP (the default command)")
    .option("--http <[host:]port>", "serve at /mcp; off loopback, SDK2MCP_TOKEN must be set")
    .argument("[package...]", "npm packages, node: built-ins or local paths")
    .action(async (packages: string[], _, command: Command) => {
      if (!args.includes("serve")) refuseMistypedCommand(root, packages[0] ?? "");
      onServe();
      await (await import("./serve.js")).serve(packages, command.optsWithGlobals<CommonFlags>());
    });

  root
    .command("list")
    .description("list the permitted operations")
    .option("--all", "add the denied ones, each with its reason")
    .option("--json", "print JSON")
    .action(async (_, command: Command) => (await import("./list.js")).list(command.optsWithGlobals<ListFlags>()));

  root
    .command("search")
    .description("find operations; with no query, list the SDKs and their groups")
    .argument("[query...]")
    .option("--limit <count>", "the most matches to print")
    .option("--json", "print the result object")
    .action(async (words: string[], _, command: Command) =>
      (await import("./search.js")).search(words.join(" "), command.optsWithGlobals<SearchFlags>()),
    );

  root
    .command("describe")
    .description("show an operation's docs and arguments")
    .argument("<id>")
    .option("--path <path>", "open a part that was too large to show")
    .option("--json", "print the result object")
    .action(async (id: string, _, command: Command) =>
      (await import("./describe.js")).describe(id, command.optsWithGlobals<CommonFlags & { path?: string }>()),
    );

  root
    .command("call")
    .description("call an operation")
    .argument("<id>")
    .option("--args <json>", "the arguments, as a JSON object")
    .option("--select <jmespath>", "keep only part of the data")
    .option("--view <view>", "full, or brief for the main fields alone")
    .option("--limit <count>", "the most items to fetch")
    .option("--cursor <cursor>", "continue an earlier call")
    .option("--json", "print the result object")
    .action(async (id: string, _, command: Command) =>
      (await import("./call.js")).call(id, command.optsWithGlobals<CallFlags>()),
    );

  root
    .command("run")
    .description("run a program: the body of an async function in which each SDK is a global")
    .argument("<file>", "a JavaScript or TypeScript file, or - for stdin")
    .option("--write", "let it make the writes that policy permits; with --dry-run, list them")
    .option("--json", "print the result object")
    .action(async (file: string, _, command: Command) =>
      (await import("./run.js")).run(file, command.optsWithGlobals<CommonFlags>()),
    );

  root
    .command("doctor")
    .description("check each SDK, and say what to fix; no read is sent without --live")
    .option("--live", "let one read of each SDK reach its service")
    .option("--all", "name everything that was skipped")
    .option("--json", "print JSON")
    .action(async (_, command: Command) =>
      (await import("./doctor.js")).doctor(command.optsWithGlobals<CommonFlags>()),
    );

  root
    .command("init")
    .description("print the entry for an MCP client's config")
    .argument("<client>", "claude-desktop, claude-code, cursor, vscode, codex or gemini")
    .argument("[package...]", "the packages to serve, as with --sdk")
    .option("--write", "merge it into the client's file")
    .option("--name <name>", "the entry's name", "sdk2mcp")
    .option("--url <url>", "connect to a server that runs with --http")
    .addHelpText(
      "after",
      "\nExamples:\n  sdk2mcp init cursor stripe --write\n  sdk2mcp init claude-desktop --config sdks.yaml --env-file .env --write",
    )
    .action(async (client: string, packages: string[], _, command: Command) => {
      const flags = command.optsWithGlobals<InitFlags>();
      await (await import("./init.js")).init(client, { ...flags, sdk: [...packages, ...(flags.sdk ?? [])] });
    });

  root
    .command("enhance")
    .description("have a model write the descriptions that are missing; needs OPENAI_API_KEY")
    .action(async (_, command: Command) =>
      (await import("./enhance.js")).enhance(command.optsWithGlobals<CommonFlags>()),
    );

  root
    .command("prepare")
    .description("install and read the SDKs now, so that the next start is warm; needs no credential")
    .action(async (_, command: Command) =>
      (await import("./prepare.js")).prepare(command.optsWithGlobals<CommonFlags>()),
    );

  root
    .command("docs")
    .description("print a Markdown guide to the permitted operations, fit for an AGENTS.md")
    .option("--full", "list every operation, however many there are")
    .action(async (_, command: Command) => (await import("./docs.js")).docs(command.optsWithGlobals<CommonFlags>()));

  return root;
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Otherwise `sdk2mcp lsit` would install and run whatever package has that name. */
function refuseMistypedCommand(root: Command, word: string): void {
  const letters = (text: string): string => [...text].sort().join("");
  const meant = root.commands
    .map((command) => command.name())
    // Too many packages are one letter from so short a name.
    .filter((name) => name.length > 3)
    .find((name) => /^[a-z]+$/i.test(word) && (distance(word, name) <= 1 || letters(word) === letters(name)));
  if (meant) {
    throw new Error(`Unknown command "${word}". Did you mean ${meant}? To serve that package: sdk2mcp serve ${word}`);
  }
}
