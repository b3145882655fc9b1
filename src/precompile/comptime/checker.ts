// Runs the `comptime` blocks for the calls in a file. Nothing here is loaded until a block is seen.
import { locate, type Diagnostic, type Finding } from "../../source/diagnostic.ts";
import { FindingError } from "../../source/errors.ts";
import { Lines } from "../../source/lines.ts";
import { relativePath } from "../../source/paths.ts";
import { Dependencies } from "../dependencies.ts";
import { factsOf } from "../analysis/helper.ts";
import type { PrecompilePlan } from "../analysis/plan.ts";
import type { ImportTarget } from "../protocol.ts";
import type { Realm } from "../realm.ts";
import type { HostResolve } from "../../resolution/build-time-resolver.ts";
import { FootprintSearch } from "../analysis/footprint.ts";
import { SetupPlan } from "../analysis/setup.ts";
import { writeSlice } from "../analysis/slice.ts";
import { suspectsOf } from "../analysis/suspects.ts";
import { runTimeInputOf } from "../run-time-inputs.ts";
import type { ComptimeBlock } from "./blocks.ts";
import { findCalls, unseenCalls, type CheckedCall } from "./calls.ts";
import { Reach } from "./reach.ts";
import { blockSlice, callTask, type CallTask } from "./tasks.ts";

export interface CheckedFile {
  diagnostics: Diagnostic[];
  dependencies: Dependencies;
}

export class CallChecker {
  readonly #realm: Realm;
  readonly #reach: Reach;
  readonly #blockUnits = new Map<ComptimeBlock, Promise<ImportTarget>>();
  readonly #results = new Map<string, Promise<CheckedFile>>();

  constructor(realm: Realm) {
    this.#realm = realm;
    this.#reach = new Reach(realm);
  }

  /** Each call is checked once, however often its file is asked about. */
  check(file: string, host: HostResolve): Promise<CheckedFile> {
    if (!this.#results.has(file)) this.#results.set(file, this.#check(file, host));
    return this.#results.get(file)!;
  }

  /** What an entry point exports is called by code that this build does not see. */
  async checkEntry(file: string, host: HostResolve): Promise<Diagnostic[]> {
    const reason = `the entry point ${relativePath(this.#realm.context.root, file)} exports it`;
    const help =
      "Export a function that checks at run time, or publish the source and let consumers name it in `include`.";
    const blocks = new Set((await this.#reach.ofExports(file, host)).map(({ block }) => block));
    return [...blocks].map((block) =>
      this.#locate(block, unseenCalls(block.statements[0]!.start, block, reason, help)),
    );
  }

  #locate({ script }: Pick<PrecompilePlan, "script">, finding: Finding): Diagnostic {
    return locate(
      finding,
      relativePath(this.#realm.context.root, script.file),
      new Lines(script.text.source),
    );
  }

  #unitOf(block: ComptimeBlock, host: HostResolve): Promise<ImportTarget> {
    if (!this.#blockUnits.has(block)) {
      const slice = blockSlice(
        this.#reach.planOf(block.script.file)!,
        block,
        this.#realm.units.sliceOptions(block.script.file),
      );
      const compiled = this.#realm.units.compile(
        factsOf(block.script),
        slice,
        "module",
        { keepsState: true, sites: [] },
        host,
      );
      this.#blockUnits.set(
        block,
        compiled.then(
          ({ unit }) => ({ unit: unit.id }),
          (error: Error) => ({ error: error.message }),
        ),
      );
    }
    return this.#blockUnits.get(block)!;
  }

  /** The block is removed, so an argument must have the same value whenever the program runs. */
  async #refuseRunTimeInput(
    { script, shipped }: PrecompilePlan,
    { roots, purpose }: CallTask,
    host: HostResolve,
    dependencies: Dependencies,
  ): Promise<void> {
    const search = new FootprintSearch(script, shipped);
    for (const root of roots) search.run(root, false);
    const effects = await this.#realm.effects.of(search.footprint, script.file, host);
    dependencies.add(effects);
    // The set-up rule has dealt with this module's own variables.
    for (const name of search.footprint.reassigned) effects.reassigned.delete(`${script.file}#${name}`);
    const input = runTimeInputOf(effects, this.#realm.context);
    if (!input) return;
    throw new FindingError({
      rule: "run-time-value",
      offset: purpose.offset,
      message: `${purpose.subject} reads an argument that depends on ${input}. The running program may have another value.`,
      help: "Pass a constant, or wrap the argument in precompile() to ship the build's value, or move the check out of the comptime block.",
    });
  }

  async #runCalls(
    plan: PrecompilePlan,
    calls: readonly CheckedCall[],
    host: HostResolve,
    dependencies: Dependencies,
  ): Promise<Finding[]> {
    const blocks = [...new Set(calls.map(({ block }) => block))];
    const findings: Finding[] = [];
    const tasks: CallTask[] = [];
    const attempt = async (work: () => Promise<void>): Promise<void> =>
      work().catch((error: unknown) => {
        if (!(error instanceof FindingError)) throw error;
        findings.push(error.finding);
      });
    for (const call of calls) {
      await attempt(async () => {
        tasks.push(callTask(plan, call, `__check${blocks.indexOf(call.block)}`));
        await this.#refuseRunTimeInput(plan, tasks.at(-1)!, host, dependencies);
      });
    }
    if (findings.length > 0) return findings;
    await attempt(async () => {
      const { script } = plan;
      const setup = new SetupPlan(script, plan.timing, tasks);
      const prologue = blocks
        .map((_, index) => `import __check${index} from "comptime:${index}";`)
        .join("\n");
      const targets = await Promise.all(blocks.map((block) => this.#unitOf(block, host)));
      const result = await this.#realm.run({
        script: factsOf(script),
        slice: writeSlice(
          plan,
          setup,
          tasks.map(({ statement }) => statement),
          { ...this.#realm.units.sliceOptions(script.file), prologue },
        ),
        sites: [],
        tasks: tasks.map(({ purpose }) => purpose),
        suspects: suspectsOf(setup),
        imports: Object.fromEntries(targets.map((target, index) => [`comptime:${index}`, target])),
        resolve: host,
        dependencies,
      });
      findings.push(...result.findings);
    });
    return findings;
  }

  /** Warns of skipped statements that a block of this file may depend on. A failure shows at the block's calls. */
  async #reviewBlocks(
    plan: PrecompilePlan,
    host: HostResolve,
    dependencies: Dependencies,
  ): Promise<Finding[]> {
    const findings: Finding[] = [];
    for (const [block, setup] of plan.blockSetups) {
      const suspects = suspectsOf(setup);
      const { skippedUses, skippedImportUses, skippedLoads, skippedGlobals } = suspects;
      if ([skippedUses, skippedImportUses, skippedLoads, skippedGlobals].flat().length === 0) continue;
      const result = await this.#realm.run({
        script: factsOf(plan.script),
        slice: blockSlice(plan, block, this.#realm.units.sliceOptions(plan.script.file)),
        sites: [],
        tasks: setup.subjects.map(({ purpose }) => purpose),
        suspects,
        resolve: host,
        dependencies,
      });
      if (result.values) findings.push(...result.findings);
    }
    return findings;
  }

  async #check(file: string, host: HostResolve): Promise<CheckedFile> {
    const dependencies = new Dependencies();
    const plan = this.#reach.planOf(file);
    if (!plan) return { diagnostics: [], dependencies };
    const { calls, findings } = await findCalls(plan, this.#reach, host);
    dependencies.add({ files: calls.map(({ block }) => block.script.file) });
    if (calls.length > 0 && findings.length === 0)
      findings.push(...(await this.#runCalls(plan, calls, host, dependencies)));
    findings.push(...(await this.#reviewBlocks(plan, host, dependencies)));
    return { diagnostics: findings.map((finding) => this.#locate(plan, finding)), dependencies };
  }
}
