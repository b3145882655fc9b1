// Describes typefold's diagnostics and hints for one file, in terms that suit any editor.
import type { FileReport } from "../check/editor/file-checker.ts";
import type { Severity } from "../source/diagnostic.ts";
import { Lines, type Range } from "../source/lines.ts";
import type { FoldedText } from "./folded-text.ts";

export interface EditorDiagnostic extends Range {
  rule: string;
  severity: Severity | "hint";
  message: string;
  help?: string | undefined;
}

/** The rule of the hints that an editor shows by greying the text out. */
export const INACTIVE_CODE = "inactive-code";

/** "'a' is declared but never used", and its kin. */
export const UNUSED_CODES: readonly number[] = [6133, 6138, 6192, 6196, 6198, 6199];

/** Gives each diagnostic a range: its own, or else the word at which it stands. */
export function withRanges(
  { written }: FoldedText,
  diagnostics: FileReport["diagnostics"],
): EditorDiagnostic[] {
  const lines = new Lines(written);
  return diagnostics.map((diagnostic) => {
    const { rule, message, help, severity } = diagnostic;
    const start = lines.offsetAt(diagnostic);
    const word = /^#?[\p{ID_Continue}$]*/u.exec(written.slice(start, start + 200))![0];
    const end = diagnostic.end ?? Math.min(start + (word.length || 1), written.length);
    return { start, end, rule, severity, message, help };
  });
}

export function inactiveHints({ written, folded }: FoldedText, profile: string): EditorDiagnostic[] {
  const inactive = folded?.branches.filter(({ active, outer }) => !active && (outer?.active ?? true)) ?? [];
  return inactive.flatMap(({ start, end }) => {
    const text = written.slice(start, end);
    const range = { start: end - text.trimStart().length, end: start + text.trimEnd().length };
    const message = `This code is inactive in the profile "${profile}".`;
    return range.start < range.end ? { ...range, rule: INACTIVE_CODE, severity: "hint", message } : [];
  });
}

export const excludedHint = ({ written }: FoldedText, profile: string): EditorDiagnostic => ({
  start: 0,
  end: Math.min(1, written.length),
  rule: "excluded-file",
  severity: "hint",
  message: `The profile "${profile}" does not run this file, so its errors are not shown.`,
});

/** Whether the compiler calls a name unused that inactive code may use. */
export const isUsedByInactiveCode = (text: FoldedText, code: number, { start, end }: Range): boolean =>
  UNUSED_CODES.includes(code) && text.hidden.needsNameIn(text.written.slice(start, end));
