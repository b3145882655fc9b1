// Applies fixes to drafts in memory, checks the drafts, and writes only the fixes that passed.
import { messageOf, TypefoldError } from "../source/errors.ts";
import { readTextFile, type TextFile } from "../source/text-file.ts";
import { assertWritable, writeTextFile } from "../source/write-file.ts";
import { compatibleFixes, fixKey, withFixes, type Drafts, type ProposedFix } from "./fix.ts";

/** One command's side of `--fix`. `Outcome` is the result of one run of its rules. */
export interface FixVerifier<Outcome, Proposed extends ProposedFix> {
  /** Runs the rules as if the drafts were saved. */
  check(drafts: Drafts): Promise<Outcome>;
  fixesOf(outcome: Outcome): readonly Proposed[];
  /** Chooses which of the open fixes are tried in one round. The default is all. */
  nextBatch?(open: readonly Proposed[]): readonly Proposed[];
  /** A sentence on why the fixes must not be written, if there is a reason. */
  objection(attempt: FixAttempt<Outcome, Proposed>): string | undefined;
  /** A file as messages name it. */
  nameOf(file: string): string;
}

export interface FixAttempt<Outcome, Proposed> {
  before: Outcome;
  after: Outcome;
  fixes: readonly Proposed[];
  drafts: Drafts;
}

export interface FixResult<Outcome> {
  /** The outcome with the accepted fixes applied. */
  outcome: Outcome;
  written: string[];
  /** Why a fix of `outcome` was left out, if it was. */
  refusalOf(fix: ProposedFix): string | undefined;
}

/** A fix can uncover another, but not without end. */
const MAX_ROUNDS = 20;

class Fixer<Outcome, Proposed extends ProposedFix> {
  outcome: Outcome;
  drafts: Drafts = new Map();
  readonly refusals = new Map<string, string>();
  readonly #originals = new Map<string, TextFile>();
  readonly #verifier: FixVerifier<Outcome, Proposed>;

  constructor(verifier: FixVerifier<Outcome, Proposed>, outcome: Outcome) {
    this.#verifier = verifier;
    this.outcome = outcome;
  }

  /** Returns false when there is nothing left to try. */
  async round(): Promise<boolean> {
    const open = this.#verifier
      .fixesOf(this.outcome)
      .filter((fix) => !this.refusals.has(fixKey(fix)) && this.#isWritable(fix));
    const fixes = compatibleFixes(this.#verifier.nextBatch?.(open) ?? open);
    if (fixes.length > 0) await this.#attempt(this.drafts, [], fixes);
    return fixes.length > 0;
  }

  write(): void {
    for (const file of this.drafts.keys()) {
      if (readTextFile(file).text === this.#originals.get(file)!.text) continue;
      throw new TypefoldError(`${file} changed during the check, so no fix was written. Run it again.`);
    }
    for (const [file, text] of this.drafts) writeTextFile(file, { ...this.#originals.get(file)!, text });
  }

  /** Halves `fixes` until the harmful ones are found. Returns all that are accepted by now. */
  async #attempt(
    base: Drafts,
    accepted: readonly Proposed[],
    fixes: readonly Proposed[],
  ): Promise<readonly Proposed[]> {
    const together = [...accepted, ...fixes];
    const drafts = withFixes(base, together);
    const after = await this.#verifier.check(drafts);
    const objection = this.#verifier.objection({ before: this.outcome, after, fixes, drafts });
    if (objection === undefined) {
      [this.outcome, this.drafts] = [after, drafts];
      return together;
    }
    if (fixes.length === 1) {
      this.refusals.set(fixKey(fixes[0]!), objection);
      return accepted;
    }
    const half = fixes.length >> 1;
    return this.#attempt(base, await this.#attempt(base, accepted, fixes.slice(0, half)), fixes.slice(half));
  }

  #isWritable(fix: Proposed): boolean {
    try {
      for (const { file, text } of fix.changes) {
        if (this.#originals.has(file)) continue;
        const name = this.#verifier.nameOf(file);
        assertWritable(file, name);
        this.#originals.set(file, { ...readTextFile(file, name), text });
      }
      return true;
    } catch (error) {
      this.refusals.set(fixKey(fix), messageOf(error));
      return false;
    }
  }
}

export async function verifyAndWriteFixes<Outcome, Proposed extends ProposedFix>(
  verifier: FixVerifier<Outcome, Proposed>,
): Promise<FixResult<Outcome>> {
  const fixer = new Fixer(verifier, await verifier.check(new Map()));
  for (let round = 0; round < MAX_ROUNDS; round++) if (!(await fixer.round())) break;
  fixer.write();
  return {
    outcome: fixer.outcome,
    written: [...fixer.drafts.keys()],
    refusalOf: (fix) => fixer.refusals.get(fixKey(fix)),
  };
}
