// Applies fixes to drafts in memory, checks every profile on them, and writes only what passed.
import type { Edit } from "../imports/index.ts";
import { FIX_HINT } from "../imports/rule.ts";
import { UNRESOLVED_CODES } from "../imports/rules/unresolved-name.ts";
import { isError, placeOf, type Diagnostic } from "../source/diagnostic.ts";
import { messageOf, TypefoldError } from "../source/errors.ts";
import { readTextFile, writeTextFile, type TextFile } from "../source/text-file.ts";
import type { Fix } from "./import-faults.ts";
import { isFromCompiler } from "./merge.ts";
import { runCheck, type CheckOutcome, type Plan } from "./run.ts";

type Drafts = ReadonlyMap<string, string>;

/** A fix can uncover another, but not without end. */
const MOST_ROUNDS = 20;

const isUnresolved = ({ rule }: Diagnostic): boolean => UNRESOLVED_CODES.includes(Number(rule.slice(2)));
const addsName = ({ cures }: Fix): boolean => isUnresolved(cures);

/** Tells an error from others, but not from itself after a fix has moved it, or changed what the compiler suggests. */
function keyOf(error: Diagnostic): string {
  const { profiles, file, rule, message } = error;
  const wording = isUnresolved(error) ? /'.*?'/.exec(message) : [rule, isFromCompiler(error) && message];
  return JSON.stringify([profiles, file, wording]);
}

/** The same from round to round, while offsets move. */
const identityOf = ({ file, text, edits }: Fix): string =>
  JSON.stringify([file, edits.map((edit) => [text.slice(edit.start, edit.end), edit.text])]);

const overlap = (a: Edit, b: Edit): boolean => a.start < b.end && b.start < a.end;

/** The fixes that can be applied together. The others come up again in the next round. */
function compatible(fixes: readonly Fix[]): Fix[] {
  const chosen = new Map<string, Fix[]>();
  for (const fix of fixes) {
    const others = chosen.get(fix.file) ?? [];
    const clashes = (other: Fix): boolean =>
      identityOf(other) === identityOf(fix) || other.edits.some((a) => fix.edits.some((b) => overlap(a, b)));
    if (!others.some(clashes)) chosen.set(fix.file, [...others, fix]);
  }
  return [...chosen.values()].flat();
}

function withFixes(base: Drafts, fixes: readonly Fix[]): Drafts {
  const drafts = new Map(base);
  for (const [file, text] of new Map(fixes.map((fix) => [fix.file, fix.text]))) {
    const edits = fixes.flatMap((fix) => (fix.file === file ? fix.edits : []));
    let [draft, kept] = ["", 0];
    for (const edit of edits.sort((a, b) => a.start - b.start || a.end - b.end)) {
      draft += text.slice(kept, edit.start) + edit.text;
      kept = edit.end;
    }
    drafts.set(file, draft + text.slice(kept));
  }
  return drafts;
}

/**
 * An error that a profile has after `fixes` and did not have before. A name that was not found had the type
 * `any`, so in a profile that lacked it, its import may uncover faults of the code that uses it.
 */
function newError(
  before: CheckOutcome,
  after: CheckOutcome,
  fixes: readonly Fix[],
  drafts: Drafts,
): Diagnostic | undefined {
  const known = new Map<string, number>();
  for (const key of before.unmerged.filter(isError).map(keyOf)) known.set(key, (known.get(key) ?? 0) + 1);
  const lacking = new Set(fixes.filter(addsName).flatMap(({ cures }) => cures.profiles));
  const isOnNewLine = ({ file, line }: Diagnostic): boolean => {
    const fix = fixes.find(({ cures }) => cures.file === file);
    const text = fix && drafts.get(fix.file)!.split(/\r\n?|\n/)[line - 1];
    return text !== undefined && !fix!.text.split(/\r\n?|\n/).includes(text);
  };
  return after.unmerged.filter(isError).find((error) => {
    const left = known.get(keyOf(error)) ?? 0;
    known.set(keyOf(error), left - 1);
    if (left > 0) return false;
    const isUncovered =
      isFromCompiler(error) && !isUnresolved(error) && error.profiles.every((name) => lacking.has(name));
    return !isUncovered || isOnNewLine(error);
  });
}

class Fixer {
  outcome: CheckOutcome;
  drafts: Drafts = new Map();
  readonly originals = new Map<string, TextFile>();
  /** Why each fix that was left out was. */
  readonly refusals = new Map<string, string>();
  readonly #plan: Plan;

  constructor(plan: Plan, outcome: CheckOutcome) {
    this.#plan = plan;
    this.outcome = outcome;
  }

  /** Returns false when there is nothing left to try. */
  async round(isWanted: (fix: Fix) => boolean): Promise<boolean> {
    const open = this.outcome.fixes.filter(
      (fix) => isWanted(fix) && !this.refusals.has(identityOf(fix)) && this.#isWritable(fix),
    );
    // Apart, so that what an added name may uncover cannot excuse another fix's harm.
    const fixes = compatible(open.some(addsName) ? open.filter(addsName) : open);
    if (fixes.length > 0) await this.#attempt(this.drafts, [], fixes);
    return fixes.length > 0;
  }

  /** Halves `fixes` until the harmful ones are found. Returns all that are accepted by now. */
  async #attempt(base: Drafts, accepted: readonly Fix[], fixes: readonly Fix[]): Promise<readonly Fix[]> {
    const together = [...accepted, ...fixes];
    const drafts = withFixes(base, together);
    const outcome = await runCheck(this.#plan, (file) => drafts.get(file));
    const harm = newError(this.outcome, outcome, fixes, drafts);
    if (!harm) {
      [this.outcome, this.drafts] = [outcome, drafts];
      return together;
    }
    if (fixes.length === 1) {
      const where = `${harm.file} in ${harm.profiles!.join(", ")}`;
      this.refusals.set(identityOf(fixes[0]!), `It would bring an error to ${where}: ${harm.message}`);
      return accepted;
    }
    const half = fixes.length >> 1;
    return this.#attempt(base, await this.#attempt(base, accepted, fixes.slice(0, half)), fixes.slice(half));
  }

  #isWritable(fix: Fix): boolean {
    try {
      if (!this.originals.has(fix.file)) {
        this.originals.set(fix.file, { ...readTextFile(fix.file, fix.cures.file), text: fix.text });
      }
      return true;
    } catch (error) {
      this.refusals.set(identityOf(fix), messageOf(error));
      return false;
    }
  }
}

function write({ drafts, originals }: Fixer): void {
  for (const file of drafts.keys()) {
    if (readTextFile(file).text === originals.get(file)!.text) continue;
    throw new TypefoldError(`${file} changed during the check, so no fix was written. Run it again.`);
  }
  for (const [file, text] of drafts) writeTextFile(file, { ...originals.get(file)!, text });
}

function withRefusals(diagnostics: Diagnostic[], { outcome, refusals }: Fixer): Diagnostic[] {
  const reasons = new Map(outcome.fixes.map((fix) => [placeOf(fix.cures), refusals.get(identityOf(fix))]));
  return diagnostics.map((diagnostic) => {
    const reason = reasons.get(placeOf(diagnostic));
    const help = reason && diagnostic.help?.replace(FIX_HINT, () => `That fix was left out. ${reason}`);
    return help ? { ...diagnostic, help } : diagnostic;
  });
}

/** Resolves to what is left to report, and the files that were changed. */
export async function checkAndFix(plan: Plan): Promise<CheckOutcome & { fixed: string[] }> {
  const wanted = plan.reported.map(({ profileName }) => profileName);
  const everyProfile = { ...plan, reported: [...plan.reported, ...plan.others], others: [] };
  const fixer = new Fixer(everyProfile, await runCheck(everyProfile));
  const isWanted = ({ cures }: Fix): boolean => cures.profiles.some((name) => wanted.includes(name));
  for (let round = 0; round < MOST_ROUNDS; round++) if (!(await fixer.round(isWanted))) break;
  write(fixer);
  const outcome = plan.others.length > 0 ? await runCheck(plan) : fixer.outcome;
  return {
    ...outcome,
    diagnostics: withRefusals(outcome.diagnostics, fixer),
    fixed: [...fixer.drafts.keys()],
  };
}
