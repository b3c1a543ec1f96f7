import { Command } from "commander";
import { distance } from "fastest-levenshtein";
import type { CallFlags } from "./call.js";
import type { ListFlags } from "./list.js";
import type { SearchFlags } from "./search.js";
import type { CommonFlags } from "./session.js";

const EXAMPLES = `
Examples:
  sdk2mcp stripe @aws-sdk/client-s3@3     serve two packages on stdio
  sdk2mcp --config team.yaml              serve the SDKs in a file
  sdk2mcp list --sdk node:os
  sdk2mcp search "open issues"
  sdk2mcp describe github.rest.issues.get
  sdk2mcp call github.rest.repos.get --args '{"owner":"nodejs","repo":"node"}' --select description`;

/** The commands and their flags. Each command's code loads only when it runs. */
export function program(args: string[]): Command {
  const root = new Command("sdk2mcp")
    .description("Turn any npm SDK into an MCP server.")
    .version(SDK2MCP_VERSION, "-v, --version")
    .configureHelp({ showGlobalOptions: true })
    .option("-c, --config <file>", "the config file (default: ./sdks.yaml, ./config/sdks.yaml, then the shipped one)")
    .option("--sdk <package>", "a package to load; repeatable", collect)
    .option("--allow <pattern>", "permit only the operations that match; repeatable", collect)
    .option("--deny <pattern>", "deny the operations that match; repeatable", collect)
    .option("--allow-mutating [pattern]", "permit every write, or with =PATTERN those that match; repeatable", collect)
    .option("--dry-run [writes]", "send nothing, or with =writes preview only the writes")
    .option("--mode <mode>", "the tools to list: auto, direct or search")
    .option("--no-install", "never install a missing package")
    .option("--debug", "log more to stderr")
    .addHelpText("after", EXAMPLES);

  root
    .command("serve", { isDefault: true })
    .description("serve MCP on stdio or HTTP (the default command)")
    .option("--http <[host:]port>", "serve at /mcp; off loopback, SDK2MCP_TOKEN must be set")
    .argument("[package...]", "npm packages, node: built-ins or local paths")
    .action(async (packages: string[], _, command: Command) => {
      if (!args.includes("serve")) refuseMistypedCommand(root, packages[0] ?? "");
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
    .option("--limit <count>", "the most items to fetch")
    .option("--cursor <cursor>", "continue an earlier call")
    .option("--json", "print the result object")
    .action(async (id: string, _, command: Command) =>
      (await import("./call.js")).call(id, command.optsWithGlobals<CallFlags>()),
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
    .find((name) => /^[a-z]+$/i.test(word) && (distance(word, name) <= 1 || letters(word) === letters(name)));
  if (meant) {
    throw new Error(`Unknown command "${word}". Did you mean ${meant}? To serve that package: sdk2mcp serve ${word}`);
  }
}
