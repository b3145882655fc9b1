// Defines what a rule for build-time code is given: one module's run, and what is known of the code around it.
import type { Rule } from "../rules/rule.ts";
import type { Finding } from "../source/diagnostic.ts";
import type { FunctionTraits } from "./analysis/traits.ts";
import type {
  GlobalSuspect,
  ImportSuspect,
  LoadSuspect,
  StatementPlace,
  UseSuspect,
} from "./analysis/suspects.ts";
import type { Interference } from "./interference.ts";
import type { Effects } from "./module-effects.ts";
import type { ProbeAnswer } from "./protocol.ts";

/** A suspect, with the effects of the code that it runs. */
export type WithEffects<Suspect> = Suspect & { effects: Effects };

export interface ProbedUse extends WithEffects<UseSuspect> {
  answer: ProbeAnswer;
  /** Of each function in the answer. */
  traits: FunctionTraits[];
}

/** Something that build-time code did to what the calls of all modules share. */
export interface SharedChange {
  /** For a message: "`posts.reverse()` at src/newest.ts:3:34". */
  description: string;
  /** The module whose call did it. */
  caller: string;
  /** The helper that did it as it loaded. A call that loads the helper too always comes after. */
  helper?: string;
  affects(reader: Effects): boolean;
  isReported?: boolean;
}

/** The build-time code of one module. */
export interface RunRecord {
  file: string;
  /** As "src/oldest.ts:3:23". */
  place(): string;
  loaded: ReadonlySet<string>;
  reads: Effects;
}

export interface RunReview {
  first: StatementPlace;
  /** What the module's build-time code reads. */
  reads: Effects;
  interference: Interference;
  skippedUses: ProbedUse[];
  skippedImportUses: WithEffects<ImportSuspect>[];
  skippedLoads: WithEffects<LoadSuspect>[];
  skippedGlobals: GlobalSuspect[];
  /** Each pair of a change and a run in which this module has a part, and that has not been looked at yet. */
  encounters: [SharedChange, RunRecord][];
}

export type PrecompileRule = Rule<RunReview, Omit<Finding, "rule">>;
