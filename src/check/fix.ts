// Runs `check --fix`, and decides whether a fix harms any profile. The shared fixer does the rest.
import { FIX_HINT } from "../imports/rule.ts";
import { UNRESOLVED_CODES } from "../imports/rules/unresolved-name.ts";
import { verifyAndWriteFixes, type FixAttempt, type FixResult } from "../rules/verify-fixes.ts";
import { isError, placeOf, type Diagnostic } from "../source/diagnostic.ts";
import { relativePath } from "../source/paths.ts";
import type { ImportFix } from "./import-findings.ts";
import { isFromCompiler } from "./merge.ts";
import { runCheck, type CheckOutcome, type CheckPlan } from "./run.ts";

const isUnresolved = ({ rule }: Diagnostic): boolean => UNRESOLVED_CODES.includes(Number(rule.slice(2)));
const addsName = ({ removes }: ImportFix): boolean => isUnresolved(removes);

/** Identifies an error without its position or the compiler's suggestion, since a fix can change both. */
function errorKey(error: Diagnostic): string {
  const { profiles, file, rule, message } = error;
  const wording = isUnresolved(error) ? /'.*?'/.exec(message) : [rule, isFromCompiler(error) && message];
  return JSON.stringify([profiles, file, wording]);
}

/**
 * An error that a profile has after `fixes` and did not have before. A name that was not found had the type
 * `any`, so in a profile that lacked it, its import may uncover errors in the code that uses it.
 * Those are allowed, unless the import was one of several.
 */
function newError({
  before,
  after,
  fixes,
  drafts,
}: FixAttempt<CheckOutcome, ImportFix>): Diagnostic | undefined {
  const known = new Map<string, number>();
  for (const key of before.unmerged.filter(isError).map(errorKey)) known.set(key, (known.get(key) ?? 0) + 1);
  const lacking = new Set(fixes.filter(addsName).flatMap(({ removes }) => removes.profiles));
  const isOnNewLine = ({ file, line }: Diagnostic): boolean => {
    const change = fixes.find(({ removes }) => removes.file === file)?.changes[0];
    const text = change && drafts.get(change.file)!.split(/\r\n?|\n/)[line - 1];
    return text !== undefined && !change!.text.split(/\r\n?|\n/).includes(text);
  };
  return after.unmerged.filter(isError).find((error) => {
    const left = known.get(errorKey(error)) ?? 0;
    known.set(errorKey(error), left - 1);
    if (left > 0) return false;
    const isUncovered =
      isFromCompiler(error) && !isUnresolved(error) && error.profiles.every((name) => lacking.has(name));
    const followsChoice = fixes.some(({ isChosen, removes }) => isChosen && removes.file === error.file);
    return !isUncovered || followsChoice || isOnNewLine(error);
  });
}

function withRefusals(
  diagnostics: Diagnostic[],
  { outcome, refusalOf }: FixResult<CheckOutcome>,
): Diagnostic[] {
  const reasons = new Map(outcome.fixes.map((fix) => [placeOf(fix.removes), refusalOf(fix)]));
  return diagnostics.map((diagnostic) => {
    const reason = reasons.get(placeOf(diagnostic));
    const help = reason && diagnostic.help?.replace(FIX_HINT, () => `That fix was left out. ${reason}`);
    return help ? { ...diagnostic, help } : diagnostic;
  });
}

/** Resolves to what is left to report, and the files that were changed. */
export async function checkAndFix(plan: CheckPlan): Promise<CheckOutcome & { fixed: string[] }> {
  const wanted = plan.reported.map(({ profileName }) => profileName);
  const everyProfile = { ...plan, reported: [...plan.reported, ...plan.others], others: [] };
  const result = await verifyAndWriteFixes<CheckOutcome, ImportFix>({
    check: (drafts) => runCheck(everyProfile, (file) => drafts.get(file)),
    fixesOf: ({ fixes }) =>
      fixes.filter(({ removes }) => removes.profiles.some((name) => wanted.includes(name))),
    // Added names are tried alone, so that the errors they may uncover cannot excuse another fix's harm.
    nextBatch: (open) => (open.some(addsName) ? open.filter(addsName) : open),
    objection(attempt) {
      const harm = newError(attempt);
      return (
        harm && `It would bring an error to ${harm.file} in ${harm.profiles!.join(", ")}: ${harm.message}`
      );
    },
    nameOf: (file) => relativePath(plan.root, file),
  });
  const outcome = plan.others.length > 0 ? await runCheck(plan) : result.outcome;
  return { ...outcome, diagnostics: withRefusals(outcome.diagnostics, result), fixed: result.written };
}
