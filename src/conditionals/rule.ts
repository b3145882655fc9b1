// What a rule about directives is given, and what it returns.
import type { Symbols } from "../config/settings.ts";
import type { Rule } from "../rules/rule.ts";
import type { Finding } from "../source/diagnostic.ts";

/** One place where an active directive asked whether a symbol is defined, or whether a value is true. */
export interface SymbolTest {
  asks: "defined" | "truthy";
  name: string;
  value: unknown;
  offset: number;
}

export interface ScannedFile {
  tests: readonly SymbolTest[];
  /** The build's own, without the file's `#define` lines. */
  symbols: Symbols;
  /** Whether some `#define` or `#undef` of the file names it. */
  isSetInFile(name: string): boolean;
}

export type DirectiveRule = Rule<ScannedFile, Omit<Finding, "rule">>;
