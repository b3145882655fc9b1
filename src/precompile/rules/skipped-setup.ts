// Reports a statement that runs before build-time code in the plain program and may change what that code
// reads, but that the build does not run.
import type { StatementPlace } from "../analysis/suspects.ts";
import type { PrecompileRule, ProbedUse, RunReview } from "../rule.ts";

const MOVE_STATEMENT =
  "Move it, or copy it, inside the call: precompile(() => { setUp(); return value; }). Or do the set-up in a module that the call imports its object from.";

const moveImport = (specifier: string): string =>
  `Import it in a module that the call imports, or inside the call: await precompile(async () => { await import(${JSON.stringify(specifier)}); return value; }).`;

/** A call whose result is used is taken to be made for that result, unless its code shows a change. */
function mayChangeObject(use: ProbedUse, { interference, reads }: RunReview): boolean {
  const { kind, answer, traits, effects, isDiscarded, isInstance, code } = use;
  const isUnseen =
    code.length === 0 || effects.isIncomplete || effects.packages.some(({ how }) => how !== "reads");
  if (use.changesResult)
    return kind === "hand" ? effects.returnsArguments : traits.some(({ returnsState }) => returnsState);
  if (kind === "hand") {
    const isPackaged = effects.packages.some(({ file }) => file !== undefined);
    const isFromNode = code.length > 0 && effects.files.size === 0 && !isPackaged;
    const isKept = effects.changed.some((each) => reads.reads.has(each));
    if (isFromNode) return isDiscarded && effects.packages.some(({ id }) => id === "crypto");
    if (effects.changesArguments || isKept || (isUnseen && (isDiscarded || answer.isEmpty))) return true;
    return (
      effects.files.size === 0 &&
      effects.packages.some((each) => interference.plainlyChanges(each, "argument"))
    );
  }
  if ((answer.isChange && !use.isReplayed) || traits.some(({ changesState }) => changesState)) return true;
  if (isDiscarded && traits.some(({ fillsCache }) => fillsCache)) return true;
  if (!traits.some(({ callsOthers }) => callsOthers)) return false;
  if (effects.files.size === 0 && effects.packages.length > 0 && effects.packages.every(({ file }) => !file))
    return isDiscarded && (isInstance && !use.origin ? true : interference.mayChange(effects, reads));
  return (
    interference.changes(effects, reads) ||
    (isInstance && effects.changesInstance) ||
    (isDiscarded && isUnseen)
  );
}

export const skippedSetup: PrecompileRule = {
  name: "skipped-setup",
  level: "warning",
  summary: "a statement may change what precompile() reads, but does not run at build time",

  find(review) {
    const { reads, interference } = review;
    const statements: StatementPlace[] = [
      ...review.skippedUses.filter((use) => mayChangeObject(use, review)),
      ...review.skippedImportUses.filter(({ effects, use, changesResult, isSequenced }) => {
        if (changesResult) return [...effects.returns].some((each) => reads.reads.has(each));
        const isPlainCall = use.how === "runs" && effects.files.size > 0;
        return isSequenced && !isPlainCall
          ? interference.mayChange(effects, reads)
          : interference.changes(effects, reads);
      }),
      ...review.skippedGlobals.filter(({ path }) => interference.readsGlobal(reads, path)),
    ];
    const loads = review.skippedLoads.filter(({ effects }) => interference.mayChange(effects, reads));
    const findings = [
      ...statements.map((place) => ({ ...place, help: MOVE_STATEMENT })),
      ...loads.map((place) => ({ ...place, help: moveImport(place.specifier) })),
    ].map(({ offset, text, subject, help }) => ({
      offset,
      message: `\`${text}\` may change what ${subject} reads, but it does not run at build time.`,
      help,
    }));
    return [...new Map(findings.map((finding) => [finding.offset, finding])).values()].sort(
      (a, b) => a.offset - b.offset,
    );
  },
};
