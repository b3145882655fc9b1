// Applies a file's directives: blanks inactive text, and reports what is wrong with them.
import type { Symbols } from "../../config/settings.ts";
import { isError, locate, type Diagnostic, type Finding } from "../../source/diagnostic.ts";
import { MAX_FILE_BYTES, megabytes } from "../../source/limits.ts";
import { Lines } from "../../source/lines.ts";
import { applyRemovals } from "./blank.ts";
import { countCandidates } from "./directive-names.ts";
import { forgivingDirectives, lexedDirectives } from "./directive-sources.ts";
import { FOLDABLE_EXTENSIONS, languageOf, type Language } from "../languages.ts";
import { createLexer } from "./lexer/create.ts";
import { Scan, type Branch } from "./scan.ts";
import { joinedStatements } from "./joined-statements.ts";
import { runRules } from "../../rules/rule.ts";
import { DIRECTIVE_RULES } from "../rules/index.ts";

export type { Branch };

export interface Folded {
  /** As long as the source, with every surviving character at its offset. Do not ship it if there are errors. */
  code: string;
  diagnostics: Diagnostic[];
  /** Every arm of every `#if`, also those inside inactive ones, in source order. */
  branches: Branch[];
  /** The symbols at an offset, with the file's own `#define` and `#undef` applied. */
  symbolsAt(offset: number): Symbols;
}

export interface FoldRequest {
  /** Its extension picks the language, and diagnostics name it as given. */
  file: string;
  symbols: Symbols;
  language?: Language | undefined;
}

/** Whether the directives have errors, so that the folded text means nothing. An `#error` is none of those. */
export const isMisfolded = (folded: Folded | undefined): boolean =>
  folded?.diagnostics.some((each) => isError(each) && each.rule !== "error-directive") ?? false;

const isBalanced = ({ findings }: Scan): boolean =>
  findings.every(({ rule }) => rule !== "unbalanced-directive");

function scan(source: string, language: Language, symbols: Symbols, candidates: number): Scan {
  const lexer = createLexer(source, language);
  const strict = new Scan(source, lexedDirectives(source, lexer, candidates), symbols);
  if (isBalanced(strict) && (!lexer.sawUnclosed || strict.branches.every((branch) => branch.active)))
    return strict;
  // A stray backtick in inactive text, or a comment that a branch opens, may have swallowed directives.
  // Believe that only if it explains everything.
  const second = createLexer(source, language);
  const forgiving = new Scan(source, forgivingDirectives(source, second), symbols);
  return isBalanced(forgiving) && !second.sawUnclosed ? forgiving : strict;
}

/** Applies a file's directives. */
export function foldDirectives(
  source: string,
  { file, symbols, language = languageOf(file) }: FoldRequest,
): Folded {
  const lines = new Lines(source);
  const unchanged = (...findings: Finding[]): Folded => ({
    code: source,
    diagnostics: findings.map((finding) => locate(finding, file, lines)),
    branches: [],
    symbolsAt: () => symbols,
  });
  const candidates = countCandidates(source);
  if (candidates === 0) return unchanged();
  if (source.length > MAX_FILE_BYTES) {
    return unchanged({
      rule: "limit",
      offset: 0,
      message: `This file is over the limit of ${megabytes(MAX_FILE_BYTES)}.`,
    });
  }
  if (!language) {
    const help = `It knows these extensions: ${FOLDABLE_EXTENSIONS.join(", ")}.`;
    return unchanged({
      rule: "unknown-language",
      offset: 0,
      message: "typefold does not know how this kind of file writes comments.",
      help,
    });
  }
  const scanned = scan(source, language, symbols, candidates);
  const { branches, removals, tests, findings } = scanned;
  const isSetInFile = (name: string): boolean => scanned.definedNames.isSet(name);
  const code = applyRemovals(source, removals);
  return {
    code,
    diagnostics: [
      ...findings,
      ...joinedStatements(source, code, removals, branches),
      ...runRules(DIRECTIVE_RULES, { tests, symbols, isSetInFile }, symbols.rules),
    ]
      .sort((a, b) => a.offset - b.offset)
      .map((finding) => locate(finding, file, lines)),
    branches,
    symbolsAt: (offset) => scanned.symbols.at(offset),
  };
}
