// After a module's build-time code has run, gathers what the rules need to know about it, and runs them.
import type { HostResolve } from "../resolution/build-time-resolver.ts";
import { runRules } from "../rules/rule.ts";
import type { Finding } from "../source/diagnostic.ts";
import { Lines } from "../source/lines.ts";
import { relativePath } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import { traitsOf, withOwnCalls, type FunctionTraits } from "./analysis/traits.ts";
import type { ScriptFacts } from "./analysis/helper.ts";
import type { Suspects, UseSuspect } from "./analysis/suspects.ts";
import type { BuildContext } from "./context.ts";
import type { Dependencies } from "./dependencies.ts";
import { canBeAffected, Interference } from "./interference.ts";
import type { ModuleEffects } from "./module-effects.ts";
import type { ProbeAnswer, RealmSetup } from "./protocol.ts";
import type { ProbedUse, RunRecord, SharedChange } from "./rule.ts";
import { PRECOMPILE_RULES } from "./rules/index.ts";

export interface FinishedRun {
  script: ScriptFacts;
  suspects: Suspects;
  answers: ReadonlyMap<number, ProbeAnswer>;
  /** The project's scripts that the worker ran for it. */
  helpers: readonly string[];
  /** The files of packages that those import. */
  natives: readonly string[];
  /** The environment variables that build-time code has read so far. */
  variables: ReadonlySet<string>;
  resolve: HostResolve;
  /** Gets the files that a warning rests on, so that mending one of them clears it. */
  dependencies: Dependencies;
}

/** Node and most packages look at these, and they decide nothing but logging and colors. */
const TOOL_VARIABLES = /^(?:\*|define |NODE_|WATCH_REPORT|DEBUG|CI$|TERM|COLORTERM|(?:FORCE|NO)_COLOR)/;

export class Reviewer {
  readonly #context: BuildContext;
  readonly #effects: ModuleEffects;
  readonly #interference: Interference;
  readonly #traitsOf = remembered(traitsOf);
  readonly #runs: RunRecord[] = [];
  readonly #changes: SharedChange[] = [];
  readonly #helpersSeen = new Set<string>();

  constructor(context: BuildContext, effects: ModuleEffects, { processEnv }: RealmSetup) {
    this.#context = context;
    this.#effects = effects;
    this.#interference = new Interference(processEnv);
  }

  #placeOf({ file, source }: ScriptFacts, offset: number): string {
    const { line, column } = new Lines(source).positionAt(offset);
    return `${relativePath(this.#context.root, file)}:${line}:${column}`;
  }

  #traitsOfCalled({ sources, methods }: ProbeAnswer): FunctionTraits[] {
    const texts = new Map(methods);
    return sources.map((source) =>
      withOwnCalls(this.#traitsOf(source), (name) =>
        texts.has(name) ? this.#traitsOf(texts.get(name)!) : undefined,
      ),
    );
  }

  #probed(uses: readonly UseSuspect[], { answers, script, resolve }: FinishedRun): Promise<ProbedUse[]> {
    return Promise.all(
      uses
        .filter(({ probe }) => answers.has(probe ?? -1))
        .map(async (use) => {
          const answer = answers.get(use.probe!)!;
          const effects = await this.#effects.ofUses(use.code, script.file, resolve);
          return { ...use, answer, traits: this.#traitsOfCalled(answer), effects };
        }),
    );
  }

  /** The changes that build-time code makes to an imported object. */
  async #changesToImports(run: FinishedRun): Promise<SharedChange[]> {
    const { script, resolve, suspects } = run;
    const changes: SharedChange[] = [];
    for (const use of await this.#probed(suspects.sharedUses, run)) {
      const { kind, answer, traits, effects, isDiscarded, origin } = use;
      const isChange = use.changesResult
        ? traits.some(({ returnsState }) => returnsState)
        : kind === "hand"
          ? effects.changesArguments && isDiscarded
          : answer.isChange ||
            (isDiscarded && effects.files.size === 0 && traits.some(({ changesState }) => changesState));
      if (!isChange || !origin) continue;
      const changed = await this.#effects.ofUses([{ ...origin, how: "changes" }], script.file, resolve);
      changes.push({
        description: `\`${use.text}\` at ${this.#placeOf(script, use.offset)}`,
        caller: script.file,
        affects: (reader) => this.#interference.mayChange(changed, reader),
      });
    }
    return changes;
  }

  async #changesOf(run: FinishedRun, place: () => string): Promise<SharedChange[]> {
    const { script, suspects, helpers, resolve } = run;
    const interference = this.#interference;
    const caller = script.file;
    const changes = suspects.sharedUses.length > 0 ? await this.#changesToImports(run) : [];
    const { imports, globalsChanged } = suspects.footprint;
    const called = await this.#effects.ofUses(
      imports.filter(({ how }) => how !== "changes"),
      caller,
      resolve,
    );
    const forEffect =
      called.files.size > 0 ? [] : called.packages.filter(({ how, file }) => how === "effect" && file);
    if (
      called.changed.length + called.globalsChanged.size + globalsChanged.size + forEffect.length > 0 &&
      changes.length === 0
    ) {
      changes.push({
        description: `The build-time code at ${place()}`,
        caller,
        affects: (reader) =>
          interference.changes(called, reader) ||
          [...globalsChanged].some((each) => interference.readsGlobal(reader, each)) ||
          forEffect.some((use) => interference.packageAffects({ ...use, how: "runs" }, reader)),
      });
    }
    for (const helper of helpers) {
      if (this.#helpersSeen.size === this.#helpersSeen.add(helper).size) continue;
      const effects = await this.#effects.ofStart(helper, resolve);
      const description = `Loading ${relativePath(this.#context.root, helper)} for ${place()}`;
      const { changed, globalsChanged: globals, packages } = effects;
      const isActive =
        changed.length + globals.size > 0 || packages.some(({ how, file }) => file && how !== "reads");
      if (isActive)
        changes.push({
          description,
          caller,
          helper,
          affects: (reader) => interference.mayChange(effects, reader),
        });
    }
    return changes;
  }

  async review(run: FinishedRun): Promise<Finding[]> {
    const { script, suspects, resolve, helpers, natives, variables, dependencies } = run;
    const { file } = script;
    const levels = this.#context.settings.config.rules ?? {};
    if (PRECOMPILE_RULES.every(({ name }) => levels[name] === "off")) return [];
    const reads = await this.#effects.of(suspects.footprint, file, resolve);
    // A package's code is not followed, but the worker has seen which variables it read.
    if (reads.packages.some((each) => each.file))
      for (const name of variables)
        if (!TOOL_VARIABLES.test(name)) reads.globalsRead.add(`process.env.${name}`);
    const isExposed = canBeAffected(reads);
    const loaded = new Set([...helpers, ...natives]);
    const skippedUses = await this.#probed(suspects.skippedUses, run);
    const skippedImportUses = await Promise.all(
      (isExposed ? suspects.skippedImportUses : []).map(async (each) => ({
        ...each,
        effects: await this.#effects.ofUses([each.use], file, resolve),
      })),
    );
    const skippedLoads = await Promise.all(
      suspects.skippedLoads
        .filter(({ isBare }) => isExposed || (isBare && reads.globalsRead.size > 0))
        .map(async (each) => ({ ...each, effects: await this.#effects.ofLoad(each, file, resolve, loaded) })),
    );
    const place = (): string => this.#placeOf(script, suspects.first.offset);
    const changes = await this.#changesOf(run, place);
    const record: RunRecord = { file, place, loaded, reads };
    const encounters = [
      ...(isExposed ? this.#changes.map((change): [SharedChange, RunRecord] => [change, record]) : []),
      ...changes.flatMap((change) => this.#runs.map((other): [SharedChange, RunRecord] => [change, other])),
    ];
    this.#changes.push(...changes);
    if (isExposed) this.#runs.push(record);

    const { first, skippedGlobals } = suspects;
    const review = {
      first,
      reads,
      interference: this.#interference,
      skippedUses,
      skippedImportUses,
      skippedLoads,
      skippedGlobals,
      encounters,
    };
    const findings = runRules(PRECOMPILE_RULES, review, levels);
    if (findings.length > 0)
      for (const { effects } of [...skippedImportUses, ...skippedLoads]) dependencies.add(effects);
    return findings;
  }
}
