// The two errors that typefold throws on purpose.
import type { Finding } from "./diagnostic.ts";

/** The job could not run. The message names the cause and what to do, and is shown without a stack. */
export class TypefoldError extends Error {
  override name = "TypefoldError";
}

/** Stops work on one file. Whoever knows the file's name turns it into a diagnostic. */
export class FindingError extends Error {
  override name = "FindingError";
  readonly finding: Finding;

  constructor(finding: Finding) {
    super(finding.message);
    this.finding = finding;
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
