// What an import rule is given, and what it returns.
import type { TextEdit } from "../rules/fix.ts";
import type { Rule } from "../rules/rule.ts";
import type { Finding } from "../source/diagnostic.ts";
import type { BuildFile } from "./build-file.ts";

export interface Fix {
  /** For an editor's menu. */
  title: string;
  edits: TextEdit[];
  /** It was chosen among several, so any error that follows from it shows that the choice was wrong. */
  isChosen?: boolean;
}

export interface ImportFinding extends Omit<Finding, "rule"> {
  in: BuildFile;
  /** Where the reported text ends. */
  end?: number;
  /** Safe to apply without asking. */
  fix?: Fix | undefined;
  /** What a person could choose from where there is no such fix. */
  choices?: () => Fix[];
  /** The codes of the compiler's errors at this offset that say the same. */
  replaces?: number[];
}

/** Gets one file as each build sees it. */
export type ImportRule = Rule<readonly BuildFile[], ImportFinding>;

/** One whose rule is a compiler's code only adds to the compiler's error at that offset. */
export type ReportedImportFinding = ImportFinding & Pick<Finding, "rule">;

/** Adds help and fixes to some of the compiler's errors. It has no name or level of its own. */
export type CompilerErrorAdvice = (versions: readonly BuildFile[]) => ReportedImportFinding[];

/** The fix that every build in which `offset` is active arrives at. Undefined if they differ. */
export function agreedFix(
  versions: readonly BuildFile[],
  offset: number,
  fixIn: (version: BuildFile) => Fix | undefined,
): Fix | undefined {
  const fixes = versions.filter((version) => version.isActive(offset)).map(fixIn);
  return new Set(fixes.map((fix) => JSON.stringify(fix?.edits))).size === 1 ? fixes[0] : undefined;
}

export const FIX_HINT = "`typefold check --fix` does that.";
