import { describeDiagnostic, printable } from "../source/code-frame.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import type { Lines } from "../source/lines.ts";

/** A fault in the user's project. Its message says all there is to say, so it has no stack to show. */
export class BuildError extends Error {
  override name = "typefold";
  /** webpack's sign that the stack is of no use. */
  readonly hideStack = true;

  constructor(message: string) {
    super(printable(message));
    this.stack = `${this.name}: ${this.message}`;
  }
}

/** What a step has to tell the bundler. Each text holds its own place and code frame. */
export interface Messages {
  errors: string[];
  warnings: string[];
}

export function toMessages(
  diagnostics: readonly Diagnostic[],
  linesOf: (file: string) => Lines | undefined,
): Messages {
  const of = (severity: Diagnostic["severity"]): string[] =>
    diagnostics
      .filter((each) => each.severity === severity)
      .map((each) => describeDiagnostic(each, linesOf(each.file)));
  return { errors: of("error"), warnings: of("warning") };
}

/** Throws, because `this.error` does not in every bundler. */
export function deliver({ errors, warnings }: Messages, warn: (message: string) => void): void {
  for (const warning of warnings) warn(warning);
  if (errors.length > 0) throw new BuildError(errors.join("\n\n"));
}
