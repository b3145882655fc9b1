// Reads the command line into an Invocation.
import { parseArgs } from "node:util";
import { readSymbolText } from "../config/environment.ts";
import type { Define, SymbolValue } from "../config/options.ts";
import { messageOf, TypefoldError } from "../source/errors.ts";
import { nearest, suggest } from "../source/nearest.ts";
import type { Command, Format, Invocation } from "./command.ts";

export const COMMON_FLAGS = {
  profile: { type: "string", value: "NAME", help: "Use this profile" },
  define: { type: "string", short: "D", multiple: true, value: "NAME[=VALUE]", help: "Define a symbol" },
  config: { type: "string", value: "FILE", help: "Read this configuration file" },
  format: { type: "string", value: "FORMAT", help: "Print diagnostics as pretty, json or github" },
  help: { type: "boolean", short: "h", help: "Show this help" },
} satisfies Command["flags"];

export const UPDATE_BASELINE_FLAG = {
  type: "boolean",
  help: "Accept today's diagnostics in typefold.baseline.json, so that only new ones fail",
} satisfies Command["flags"][string];

const FORMATS: Format[] = ["pretty", "json", "github"];

function readDefinitions(definitions: readonly string[]): Define {
  const entries = definitions.map((definition): [string, SymbolValue] => {
    const [, name, text] = /^([^\s=]+)(?:=(.*))?$/s.exec(definition) ?? [];
    if (!name) throw new TypefoldError(`-D takes NAME or NAME=VALUE, but got ${JSON.stringify(definition)}.`);
    return [name, text === undefined ? true : readSymbolText(text)];
  });
  return Object.fromEntries(entries);
}

function parse(args: string[], options: Command["flags"]): Pick<Invocation, "flags" | "positionals"> {
  const seen = new Set<string>();
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind !== "option") continue;
    if (!Object.hasOwn(options, token.name)) {
      const meant = nearest(token.name, Object.keys(options));
      throw new TypefoldError(
        `Unknown flag ${token.rawName}. ${meant ? `Did you mean --${meant}?` : "See --help."}`,
      );
    }
    const { type, multiple } = options[token.name]!;
    if (seen.has(token.name) && type === "string" && !multiple)
      throw new TypefoldError(`Give ${token.rawName} only once.`);
    seen.add(token.name);
  }
  try {
    const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
    return { flags: values, positionals };
  } catch (error) {
    throw new TypefoldError(messageOf(error));
  }
}

export function readInvocation(args: string[], command: Command): Invocation {
  const { flags, positionals } = parse(args, { ...COMMON_FLAGS, ...command.flags });
  const extra = positionals[command.maxPositionals];
  if (extra !== undefined) {
    throw new TypefoldError(`Unexpected argument ${JSON.stringify(extra)}. Usage: typefold ${command.usage}`);
  }
  const {
    profile,
    define = [],
    config,
    format = "pretty",
  } = flags as {
    profile?: string;
    define?: string[];
    config?: string;
    format?: Format;
  };
  if (!FORMATS.includes(format)) {
    throw new TypefoldError(`Unknown format ${JSON.stringify(format)}. ${suggest(format, FORMATS)}`);
  }
  return { positionals, profile, define: readDefinitions(define), config, format, flags };
}
