// Applies the baseline to the outcome of a check, profile by profile.
import path from "node:path";
import { applyBaseline, type BaselineOutcome } from "../rules/baseline.ts";
import { placeOf, type Diagnostic } from "../source/diagnostic.ts";
import { TypefoldError } from "../source/errors.ts";
import { isFromCompiler } from "./merge.ts";
import type { CheckOutcome, CheckPlan } from "./run.ts";

/** Profiles may word one compiler error differently, and then it is shown once. */
const keyOf = (diagnostic: Diagnostic, profile: string | undefined): string =>
  JSON.stringify([placeOf(diagnostic), isFromCompiler(diagnostic) || diagnostic.rule, profile]);

export function withoutAccepted(
  plan: CheckPlan,
  outcome: CheckOutcome,
  update: boolean,
): BaselineOutcome<Diagnostic> {
  const { root, tsconfig, others, request } = plan;
  const unchecked = outcome.profiles.filter(({ hasSyntaxErrors }) => hasSyntaxErrors).map(({ name }) => name);
  if (update && unchecked.length > 0) {
    throw new TypefoldError(
      `The baseline was not written: syntax errors keep the types of ${unchecked.join(", ")} from being checked. "typefold check" shows them.`,
    );
  }
  const skipped = [...unchecked, ...others.map(({ profileName }) => profileName)];
  const perProfile = outcome.unmerged.flatMap((each) =>
    each.profiles.map((profile) => ({ ...each, profiles: [profile] })),
  );
  const name = path.basename(tsconfig);
  const { fresh, notes } = applyBaseline(perProfile, {
    dir: root,
    root,
    section: name === "tsconfig.json" ? "check" : `check ${name}`,
    update,
    covers: (rule, profile) =>
      !skipped.includes(profile!) && (rule !== "unchecked-branch" || request.coverage === true),
  });
  if (fresh.length === perProfile.length) return { fresh: outcome.diagnostics, notes };
  const freshKeys = new Set(fresh.map((each) => keyOf(each, each.profiles[0])));
  const narrowed = outcome.diagnostics.map((each) => ({
    ...each,
    profiles: each.profiles!.filter((profile) => freshKeys.has(keyOf(each, profile))),
  }));
  return { fresh: narrowed.filter(({ profiles }) => profiles.length > 0), notes };
}
