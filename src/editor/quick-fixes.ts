// Picks the import rules' fixes to offer, and the compiler's import fixes to keep beside them.
import type { BuildFile } from "../imports/build-file.ts";
import type { Fix, ReportedImportFinding } from "../imports/rule.ts";
import type { TextEdit } from "../rules/fix.ts";
import type { Range } from "../source/lines.ts";
import { isImportable } from "./suggestions.ts";

export interface QuickFix extends Fix {
  finding: ReportedImportFinding;
}

export const ADD_ALL_IMPORTS = "Add all missing imports";

/** The fixes for the findings that touch a range, each once. */
export function quickFixesAt(findings: readonly ReportedImportFinding[], { start, end }: Range): QuickFix[] {
  const fixes = findings
    .filter((finding) => finding.offset <= end && start <= (finding.end ?? finding.offset))
    .flatMap((finding) =>
      (finding.choices?.() ?? (finding.fix ? [finding.fix] : [])).map((fix) => ({ ...fix, finding })),
    );
  return [...new Map(fixes.map((fix) => [fix.title, fix])).values()];
}

/** The edits that import every missing name that has only one candidate. */
export const missingImportEdits = (findings: readonly ReportedImportFinding[]): TextEdit[] =>
  [...new Set(findings.flatMap(({ choices, fix }) => (choices && fix) || []))].flatMap(({ edits }) => edits);

/** Keeps the compiler's fix that imports `name` only if it works, and leads to something that typefold does not know. */
export function keepsImportFix(version: BuildFile | undefined, name: string, title: string): boolean {
  const specifier = /"([^"]+)"/.exec(title)?.[1];
  if (!version || specifier === undefined) return true;
  const { index, modules } = version.build;
  const target = modules.resolve(specifier, version.file);
  const isKnown = index
    .named(name, version.file)
    .some(({ source }) => source.file === target || source.specifier === specifier);
  return isImportable(version, specifier) && !(isKnown && !version.scopes.module.values.has(name));
}
