// What every command declares, and what it is given.
import type { ParseArgsConfig } from "node:util";
import type { Define } from "../config/options.ts";

export type Format = "pretty" | "json" | "github";

/** The command line, with the flags that all commands share already read. */
export interface Invocation {
  positionals: string[];
  profile: string | undefined;
  define: Define;
  config: string | undefined;
  format: Format;
  /** The values of the command's own flags. */
  flags: Readonly<Record<string, string | boolean | (string | boolean)[] | undefined>>;
}

/** The default export of each file in `commands/`. */
export interface Command {
  /** What follows "typefold " in the help, such as "fold FILE... [--out-dir D]". */
  usage: string;
  /** The command's own flags. `value` is the word that stands for a string flag's value in the help. */
  flags: Record<string, NonNullable<ParseArgsConfig["options"]>[string] & { help: string; value?: string }>;
  /** The folders of `src/` whose rules it runs, for `--help`. */
  ruleFolders?: readonly string[];
  maxPositionals: number;
  /** Resolves to the exit status, 0 or 1. Throw a `TypefoldError` when the command cannot run. */
  run(invocation: Invocation): Promise<number>;
}
