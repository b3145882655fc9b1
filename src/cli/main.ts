// Picks the command, shows help, and turns errors into exit statuses.
import { createRequire } from "node:module";
import { ruleCatalog } from "../config/rules.ts";
import { printable } from "../source/code-frame.ts";
import { TypefoldError } from "../source/errors.ts";
import { suggest } from "../source/nearest.ts";
import { COMMON_FLAGS, readInvocation } from "./arguments.ts";
import type { Command } from "./command.ts";

const COMMANDS = new Map<string, [summary: string, load: () => Promise<{ default: Command }>]>([
  [
    "init",
    ["Write a first configuration from the conditions in the source", () => import("./commands/init.ts")],
  ],
  ["fold", ["Print or write source files with their directives applied", () => import("./commands/fold.ts")]],
  ["check", ["Type-check every profile, and apply the import rules", () => import("./commands/check.ts")]],
  ["emit", ["Write one profile's declaration files", () => import("./commands/emit.ts")]],
  [
    "portability",
    ["Check that a package's declarations work for its consumers", () => import("./commands/portability.ts")],
  ],
  ["lsp", ["Serve an editor as a language server, on TypeScript 7", () => import("./commands/lsp.ts")]],
]);

const EXIT_STATUS = "Exit status: 0 with no errors, 1 with errors, 2 when the command could not run.";

function table(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, text]) => `  ${name.padEnd(width)}  ${text}`).join("\n");
}

const flagRows = (flags: Command["flags"]): [string, string][] =>
  Object.entries(flags).map(([name, { short, value, help }]) => [
    `${short ? `-${short}, ` : ""}--${name}${value ? ` ${value}` : ""}`,
    help,
  ]);

const overview = (): string =>
  [
    "Usage: typefold COMMAND [FLAGS]",
    `Commands:\n${table(Array.from(COMMANDS, ([name, [summary]]) => [name, summary]))}`,
    `Flags:\n${table([...flagRows(COMMON_FLAGS), ["-v, --version", "Show the version"]])}`,
    `"typefold COMMAND --help" shows a command's own flags.\n${EXIT_STATUS}`,
  ].join("\n\n");

const ruleRows = (folders: readonly string[]): [string, string][] =>
  folders
    .flatMap((folder) => ruleCatalog()[folder]!)
    .map(({ name, level, summary, fixes }) => [
      name,
      `${summary} (${level}${fixes ? `; --fix ${fixes}` : ""})`,
    ]);

const commandHelp = (summary: string, { usage, flags, ruleFolders }: Command): string =>
  [
    `Usage: typefold ${usage}`,
    `${summary}.`,
    `Flags:\n${table(flagRows({ ...flags, ...COMMON_FLAGS }))}`,
    ...(ruleFolders ? [`Rules:\n${table(ruleRows(ruleFolders))}`] : []),
    EXIT_STATUS,
  ].join("\n\n");

function show(text: string): number {
  console.log(text);
  return 0;
}

async function dispatch([name, ...args]: string[]): Promise<number> {
  if (name === undefined) throw new TypefoldError(`Name a command.\n\n${overview()}`);
  if (["--help", "-h", "help"].includes(name)) return show(overview());
  if (["--version", "-v"].includes(name)) {
    return show((createRequire(import.meta.url)("typefold/package.json") as { version: string }).version);
  }
  const [summary = "", load] = COMMANDS.get(name) ?? [];
  if (!load)
    throw new TypefoldError(`Unknown command ${JSON.stringify(name)}. ${suggest(name, COMMANDS.keys())}`);
  const { default: command } = await load();
  const invocation = readInvocation(args, command);
  return invocation.flags["help"] ? show(commandHelp(summary, command)) : command.run(invocation);
}

/** Runs the command line, and resolves to the exit status. */
export async function main(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    if (error instanceof TypefoldError) console.error(`typefold: ${printable(error.message)}`);
    else console.error("typefold: an unexpected error stopped the command.\n", error);
    return 2;
  }
}
