// The shapes in which problems are reported: Diagnostic with a line, and Finding with an offset.
import type { Lines } from "./lines.ts";

export type Severity = Diagnostic["severity"];

/** A problem as the user sees it. Every part of typefold reports through this shape. */
export interface Diagnostic {
  /** For example "undeclared-dependency" or "TS2322". */
  rule: string;
  severity: "error" | "warning";
  /** Relative to the checked folder, with forward slashes. */
  file: string;
  /** From 1, in the file as the user wrote it. */
  line: number;
  /** From 1, in UTF-16 code units. */
  column: number;
  /** What is wrong. */
  message: string;
  /** What to do about it. */
  help?: string;
  /** The profiles that have this problem. Always set by `check`. */
  profiles?: string[];
}

/** A problem at an offset of a text whose file name is not known yet. */
export interface Finding {
  rule: string;
  offset: number;
  message: string;
  help?: string | undefined;
  /** An error unless given. */
  severity?: Severity;
}

export function locate(finding: Finding, file: string, lines: Lines): Diagnostic {
  const { rule, severity = "error", offset, message, help } = finding;
  return { rule, severity, file, ...lines.positionAt(offset), message, ...(help ? { help } : {}) };
}

export const isError = (diagnostic: Diagnostic): boolean => diagnostic.severity === "error";

export const placeOf = ({ file, line, column }: Diagnostic): string => `${file}:${line}:${column}`;

// Not localeCompare: the order must be the same on every machine.
export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

export function sortDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.toSorted(
    (a, b) =>
      compareText(a.file, b.file) ||
      a.line - b.line ||
      a.column - b.column ||
      compareText(a.rule, b.rule) ||
      compareText(a.message, b.message),
  );
}
