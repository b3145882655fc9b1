// Turns diagnostics into the texts that a bundler prints, and into the error that fails a build.
import { describeDiagnostic, printable } from "../source/code-frame.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import type { Lines } from "../source/lines.ts";
import { remembered } from "../source/remembered.ts";

/** A problem in the user's project. Its message is complete, so it has no stack to show. */
export class BuildError extends Error {
  override name = "typefold";
  /** webpack's sign that the stack is of no use. */
  readonly hideStack = true;

  constructor(message: string) {
    super(printable(message));
    this.stack = `${this.name}: ${this.message}`;
  }
}

/** A message that has no place in a file, laid out like one that has. */
export const ruleMessage = (rule: string, message: string, help?: string): string =>
  `${message.replace(/$/m, ` [${rule}]`)}${help ? `\n${help}` : ""}`;

/** For a host, or a version of one, that lacks something which typefold needs. */
export const unsupportedHost = (message: string, help: string): BuildError =>
  new BuildError(ruleMessage("unsupported-host", message, help));

/** What a step has to tell the bundler. Each text holds its own place and code frame. */
export interface Messages {
  errors: string[];
  warnings: string[];
}

export const joinMessages = (...all: Messages[]): Messages => ({
  errors: all.flatMap(({ errors }) => errors),
  warnings: all.flatMap(({ warnings }) => warnings),
});

export function toMessages(
  diagnostics: readonly Diagnostic[],
  linesOf: (file: string) => Lines | undefined,
): Messages {
  // A file can have thousands of warnings.
  const linesOnce = remembered(linesOf);
  const of = (severity: Diagnostic["severity"]): string[] =>
    diagnostics
      .filter((each) => each.severity === severity)
      .map((each) => describeDiagnostic(each, linesOnce(each.file)));
  return { errors: of("error"), warnings: of("warning") };
}

/** Throws, because `this.error` does not in every bundler. */
export function deliver({ errors, warnings }: Messages, warn: (message: string) => void): void {
  for (const warning of warnings) warn(warning);
  if (errors.length > 0) throw new BuildError(errors.join("\n\n"));
}
