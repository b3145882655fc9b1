// Checks the type assertions of a build. A project with none pays only for a look at its list of files.
import type { CompilerDiagnostic, Eventually, Program } from "../../compiler/compiler.ts";
import type { PlacedDiagnostic } from "../../compiler/diagnostics.ts";
import { declaresAssertions } from "../../compiler/types/library.ts";
import { mapSteps } from "../../compiler/types/steps.ts";
import type { Build } from "../build.ts";
import { typeAssertion } from "../rules/type-assertion.ts";
import { checkAssertions, type AssertionFinding } from "./check-file.ts";

export interface AssertionOutcome<Error> {
  /** The compiler's errors, as they would be if it had compared the types exactly and left failures to the rule. */
  errors: (Error | PlacedDiagnostic)[];
  /** By file. They belong in the build's `assertions`. */
  findings: Map<string, AssertionFinding[]>;
}

/** Whether a program's assertions are checked at all. */
export const checksAssertions = (programFiles: readonly string[], { config }: Build["settings"]): boolean =>
  config.rules?.[typeAssertion.name] !== "off" && programFiles.some(declaresAssertions);

export const mayHoldAssertions = (file: string, code: string): boolean =>
  /\.[cm]?tsx?$/.test(file) && /Equal|Expect|\bDiff\b/.test(code);

/** `errors` are the compiler's for `files`. The result is a promise only where the compiler's answers are. */
export function withExactAssertions<Error extends Pick<CompilerDiagnostic, "file" | "code" | "offset">>(
  program: Program,
  { settings, folded }: Pick<Build, "settings" | "folded">,
  files: Iterable<string>,
  errors: readonly Error[],
): Eventually<AssertionOutcome<Error>> {
  const isOn = checksAssertions(program.files, settings);
  const codeOf = (file: string): string => folded.get(file)?.code ?? "";
  const tests = isOn ? [...files].filter((file) => mayHoldAssertions(file, codeOf(file))) : [];
  if (tests.length === 0) return { errors: [...errors], findings: new Map() };
  return program.readTypes(function* (reader) {
    const results = yield* mapSteps(tests, (file) => {
      const own = errors.filter((error) => error.file === file);
      return checkAssertions(reader, file, codeOf(file), own);
    });
    const dropped = new Set(results.flatMap((result) => [...result.dropped]));
    return {
      errors: [...errors.filter((error) => !dropped.has(error)), ...results.flatMap(({ added }) => added)],
      findings: new Map(results.map(({ findings }, index) => [tests[index]!, findings])),
    };
  });
}
