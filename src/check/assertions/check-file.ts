// Decides each type assertion of a file again, and corrects the compiler's errors to match.
import type { CompilerDiagnostic } from "../../compiler/compiler.ts";
import type { PlacedDiagnostic } from "../../compiler/diagnostics.ts";
import type { AssertionSite } from "../../compiler/types/find-assertions.ts";
import { mapSteps, type Steps } from "../../compiler/types/steps.ts";
import type { TypeReader } from "../../compiler/types/type-reader.ts";
import type { Finding } from "../../source/diagnostic.ts";
import { describeDifference } from "./difference.ts";
import { isUnchecked, suppressionsIn, type Suppression } from "./suppressions.ts";
import { compareTypes } from "./walk.ts";

export type AssertionFinding = Omit<Finding, "rule">;

export interface CheckedAssertions<Error> {
  /** The compiler's errors that are wrong, or that a finding replaces. */
  dropped: Set<Error>;
  /** The errors that the compiler would add if it had decided as the walk did. */
  added: PlacedDiagnostic[];
  /** For the rule `type-assertion`. */
  findings: AssertionFinding[];
}

const UNUSED_SUPPRESSION = 2578;
const UNMET_CONSTRAINT = 2344;
/** How a failed assertion shows: a constraint, an argument, a `this` or an overload does not fit. */
const FAILURE_CODES = [UNMET_CONSTRAINT, 2345, 2684, 2769];
/** The library's types were too deep or too complex for the compiler. */
const EXHAUSTION_CODES = [2321, 2589, 2590, 2859];

/** Undefined if the assertion is true, and a warning if the walk cannot tell. */
function* findingFor(reader: TypeReader, site: AssertionSite): Steps<AssertionFinding | undefined> {
  const { actual, expected, negated } = site;
  const offset = site.offsets[0]!;
  const difference = yield* compareTypes(reader, actual, expected);
  if (!difference)
    return negated
      ? { offset, message: `The types are equal: both are ${yield* reader.print(expected)}.` }
      : undefined;
  if (difference.isProved && negated) return undefined;
  if (difference.isProved)
    return { offset, message: `The types differ: ${yield* describeDifference(reader, difference)}.` };
  const place = difference.path && difference.path.length < 80 ? ` at ${difference.path}` : "";
  return {
    offset,
    severity: "warning",
    message: `This assertion compiles, but it could not be checked exactly${place}: ${difference.reason}.`,
    help: "Assert on a smaller part of the type, such as a type argument.",
  };
}

/** `code` is the text that the compiler saw, and `errors` is what it reported in this file. */
export function* checkAssertions<Error extends Pick<CompilerDiagnostic, "code" | "offset">>(
  reader: TypeReader,
  file: string,
  code: string,
  errors: readonly Error[],
): Steps<CheckedAssertions<Error>> {
  const sites = isUnchecked(code) ? [] : yield* reader.assertionsIn(file);
  if (sites.length === 0) return { dropped: new Set(), added: [], findings: [] };
  const suppressionAt = suppressionsIn(file, code);
  const dropped = new Set<Error>();
  /** For each comment that covers a failed assertion, by either account, whether the walk fails one. */
  const isNeeded = new Map<Suppression, boolean>();

  const findings = yield* mapSteps(sites, function* (site): Steps<AssertionFinding | undefined> {
    const finding = yield* findingFor(reader, site);
    const places = [...site.offsets, site.start];
    const near = errors.filter(({ offset }) => places.includes(offset));
    if (!finding && near.length === 0 && !places.some(suppressionAt)) return undefined;
    // Asking makes TypeScript 7 evaluate the library's types a second time, which an unmet constraint spares it.
    const isUnmet = near.some((error) => error.code === UNMET_CONSTRAINT && error.offset === site.offsets[0]);
    const failsToCompile = (isUnmet && finding !== undefined) || (yield* site.failsToCompile());
    if (finding?.severity === "warning") return failsToCompile ? undefined : finding;
    // An expression in the assertion may have an error of its own at the same place, and that one stays.
    const failure = failsToCompile ? near.find((error) => FAILURE_CODES.includes(error.code)) : undefined;
    const exhausted = near.filter((error) => EXHAUSTION_CODES.includes(error.code));
    for (const error of failure ? [failure, ...exhausted] : exhausted) dropped.add(error);
    if (failure || (!finding && !failsToCompile)) return finding;
    const suppression = (failsToCompile ? places : site.offsets).map(suppressionAt).find(Boolean);
    if (!suppression) return finding;
    isNeeded.set(suppression, Boolean(finding || isNeeded.get(suppression)));
    return undefined;
  });

  const added: PlacedDiagnostic[] = [];
  for (const [{ offset, line, expectsError }, needed] of isNeeded) {
    const unused = errors.find(
      (error) => error.code === UNUSED_SUPPRESSION && line[0] <= error.offset && error.offset < line[1],
    );
    if (needed && unused) dropped.add(unused);
    if (needed || unused || !expectsError) continue;
    const message = "Unused '@ts-expect-error' directive.";
    added.push({ code: UNUSED_SUPPRESSION, severity: "error", message, file, offset });
  }
  return {
    dropped,
    added,
    findings: findings.filter((finding) => finding !== undefined),
  };
}
