// Runs one build's build-time code, in a process of its own. Its helpers run once and are shared by
// its jobs. When a file changes, the whole realm is dropped, so nothing in it needs a check for staleness.
import { isBuiltin } from "node:module";
import type { HostResolve } from "../resolution/build-time-resolver.ts";
import type { Finding } from "../source/diagnostic.ts";
import { TypefoldError } from "../source/errors.ts";
import { Lines } from "../source/lines.ts";
import { relativePath } from "../source/paths.ts";
import { remembered } from "../source/remembered.ts";
import type { ScriptFacts } from "./analysis/helper.ts";
import type { TaskPurpose } from "./analysis/needs.ts";
import type { SiteIdentity } from "./analysis/sites.ts";
import type { Slice } from "./analysis/slice.ts";
import type { Suspects } from "./analysis/suspects.ts";
import type { Transpiler } from "./compile.ts";
import type { BuildContext } from "./context.ts";
import { Dependencies } from "./dependencies.ts";
import { explainFailure } from "./failure.ts";
import { JobQueue } from "./job-queue.ts";
import { ModuleEffects } from "./module-effects.ts";
import type { JobFailure, JobOutcome, SiteValue, ImportTarget } from "./protocol.ts";
import { setupOf } from "./realm-setup.ts";
import { Reviewer } from "./review.ts";
import { runTimeInputOf } from "./run-time-inputs.ts";
import { SiteValues } from "./site-values.ts";
import { isPlainStyleSheet, Units, type UnitEntry } from "./units.ts";
import type { ValueStore } from "./value-store.ts";
import { registrationCode } from "./serialize/serializer-imports.ts";

export interface RunRequest {
  script: ScriptFacts;
  slice: Slice;
  /** The sites whose values are wanted. */
  sites: SiteIdentity[];
  /** Where each task is, and what to call it in a message. */
  tasks: readonly TaskPurpose[];
  suspects: Suspects;
  /** Imports of the slice that are already decided. */
  imports?: Record<string, ImportTarget>;
  resolve: HostResolve;
  /** Gets what the result depends on, also after a failure, so that the next edit can recover. */
  dependencies: Dependencies;
}

export interface RunResult {
  /** Undefined after a failure, which is then the first finding. */
  values: SiteValue[] | undefined;
  findings: Finding[];
}

/** A job under way, and what its `import()` calls have added to it. */
interface RunningJob {
  caller: string;
  resolve: HostResolve;
  late: UnitEntry[];
  lateNatives: string[];
  inputs: string[];
}

const DEFAULT_TIMEOUT = 30_000;
const SERIALIZERS = "typefold:serializers";

function importingFirst(specifier: string, slice: Slice): Slice {
  const head = `import "${specifier}";`;
  const copies = slice.copies.map((copy) => ({ ...copy, at: copy.at + head.length }));
  return { ...slice, text: head + slice.text, copies, imports: undefined };
}

const nativesOf = (graph: readonly UnitEntry[]): string[] =>
  graph.flatMap(({ unit }) =>
    Object.values(unit.imports).flatMap((target) => ("native" in target ? target.native : [])),
  );

export class Realm {
  readonly context: BuildContext;
  readonly units: Units;
  readonly effects: ModuleEffects;
  readonly #queue: JobQueue;
  readonly #values: SiteValues;
  readonly #reviewer: Reviewer;
  /** For each helper that can keep state and each package, all that was read while it was loaded. */
  readonly #remembered = remembered((_file: string) => new Dependencies());
  readonly #variables = new Set<string>();
  readonly #running = new Set<RunningJob>();
  #unfinished = 0;
  #closed = false;

  constructor(context: BuildContext, transpiler: Transpiler, store: ValueStore) {
    const setup = setupOf(context);
    this.context = context;
    this.units = new Units(context, transpiler);
    this.effects = new ModuleEffects(context, this.units.resolver);
    this.#values = new SiteValues(store, this.units, context, setup);
    this.#reviewer = new Reviewer(context, this.effects, setup);
    const { known } = this.#values;
    this.#queue = new JobQueue({
      setup,
      timeout: context.settings.config.precompile?.timeout ?? DEFAULT_TIMEOUT,
      unitsFrom: (id) =>
        this.units.graphOf(id).map(({ unit, sites }) => ({
          unit,
          values: sites.flatMap(({ key }): [string, SiteValue][] =>
            known.has(key) ? [[key, known.get(key)!]] : [],
          ),
        })),
      resolve: (specifier, importer) => this.#resolveLate(specifier, importer),
    });
  }

  /** For `import()`, whose specifier may be computed. A helper can ask on behalf of any job that is under way. */
  async #resolveLate(specifier: string, importer: string): Promise<ImportTarget> {
    const own = [...this.#running].filter(({ caller }) => caller === importer);
    const jobs = own.length > 0 ? own : [...this.#running];
    if (!jobs[0]) return { error: "import() was called after the value was taken." };
    const { caller, resolve } = jobs[0];
    const [target, inputs] = await this.units.find(specifier, importer, "import", resolve);
    if ("unit" in target) await this.units.link(this.units.entries.get(target.unit)!, caller, resolve);
    const graph = "unit" in target ? this.units.graphOf(target.unit) : [];
    this.#values.adopt(graph);
    for (const job of jobs) {
      job.inputs.push(...inputs);
      job.late.push(...graph);
      if ("native" in target) job.lateNatives.push(target.native);
    }
    return "asset" in target && !isPlainStyleSheet(specifier) ? { error: target.asset } : target;
  }

  /** A helper or a package that remembers a file reads it for its first caller only, yet every caller depends on it. */
  #record(graph: readonly UnitEntry[], job: RunningJob, outcome: JobOutcome, into: Dependencies): void {
    const observed = new Dependencies()
      .add(outcome.reads)
      .add({ files: [...job.inputs, ...job.late.map(({ unit }) => unit.file)] });
    into.add(observed);
    for (const { unit, inputs, folders, keepsState } of graph) {
      into.add({ files: [unit.file, ...inputs], folders });
      if (keepsState) into.add(this.#remembered(unit.file).add(observed));
    }
    for (const native of new Set([...nativesOf(graph), ...job.lateNatives]))
      if (!isBuiltin(native)) into.add(this.#remembered(native).add(outcome.packageReads));
  }

  #explain(failure: JobFailure, task: TaskPurpose): Promise<Finding> {
    return explainFailure(failure, task, this.units.entries, this.context.root);
  }

  /** Not a warning, which would fail the builds that allow none. */
  #logSlowTasks({ script, tasks }: RunRequest, { slowTasks }: JobOutcome): void {
    for (const [task, time] of slowTasks) {
      const { offset, subject } = tasks[task]!;
      const { line, column } = new Lines(script.source).positionAt(offset);
      const place = `${relativePath(this.context.root, script.file)}:${line}:${column}`;
      console.warn(`typefold: ${place}: ${subject} took ${(time / 1000).toFixed(1)} s.`);
    }
  }

  /** A statement is replayed only on values that the running program will have too. */
  async #refuseRunTimeImports({
    script,
    suspects,
    tasks,
    resolve,
  }: RunRequest): Promise<Finding | undefined> {
    for (const { uses, subject, failure } of suspects.replayedImports) {
      const input = runTimeInputOf(await this.effects.ofUses(uses, script.file, resolve), this.context);
      if (input)
        return this.#explain(
          { kind: "refused", message: `${failure} depends on ${input}.` },
          tasks[subject]!,
        );
    }
    return undefined;
  }

  /** Each job loads them, since a failed job takes the classes that they knew with it. */
  async #linkSerializers({ script, resolve }: RunRequest): Promise<ImportTarget | undefined> {
    const text = registrationCode(script.file, this.context.settings);
    if (text === undefined) return undefined;
    const slice = { text, copies: [], isPlain: true };
    const entry = await this.units.compile(
      script,
      slice,
      "module",
      { keepsState: false, sites: [] },
      resolve,
    );
    await this.units.link(entry, script.file, resolve);
    return { unit: entry.unit.id };
  }

  async #run(request: RunRequest): Promise<RunResult> {
    const { script, slice, sites, tasks, suspects, imports, resolve, dependencies } = request;
    const refusal = suspects.replayedImports.length > 0 && (await this.#refuseRunTimeImports(request));
    if (refusal) return { values: undefined, findings: [refusal] };
    const serializers = await this.#linkSerializers(request);
    const whole = serializers ? importingFirst(SERIALIZERS, slice) : slice;
    const entry = await this.units.compile(script, whole, "module", { keepsState: true, sites }, resolve);
    Object.assign(entry.unit.imports, imports, serializers && { [SERIALIZERS]: serializers });
    await this.units.link(entry, script.file, resolve);
    const linked = this.units.graphOf(entry.unit.id);
    const keys = sites.map(({ key }) => key);
    const release = await this.#values.claim(linked);
    const job: RunningJob = { caller: script.file, resolve, late: [], lateNatives: [], inputs: [] };
    this.#running.add(job);
    const outcome = await this.#queue.run(entry.unit.id, keys).catch((error: unknown) => {
      release();
      throw error;
    });
    this.#running.delete(job);

    const graph = [...new Set([...linked, ...job.late])];
    this.#record(graph, job, outcome, dependencies);
    const { failure } = outcome;
    this.#values.keep(outcome, failure ? undefined : keys, dependencies, job.late.length > 0);
    release();
    for (const name of outcome.variables) this.#variables.add(name);
    this.#logSlowTasks(request, outcome);
    const warnings = await this.#reviewer.review({
      script,
      suspects,
      resolve,
      dependencies,
      answers: new Map(outcome.answers),
      helpers: graph
        .filter(({ origin, unit }) => origin && unit.file !== script.file)
        .map(({ unit }) => unit.file),
      natives: [...nativesOf(graph), ...job.lateNatives],
      variables: this.#variables,
    });
    if (!failure) return { values: keys.map((key) => this.#values.known.get(key)!), findings: warnings };
    // A skipped statement is often the cause, so it is shown with the error.
    const causes = warnings.map((finding): Finding => ({ ...finding, severity: "error" }));
    const error = await this.#explain(failure, tasks[outcome.task] ?? tasks[0]!);
    return { values: undefined, findings: [error, ...(failure.kind === "threw" ? causes : [])] };
  }

  async run(request: RunRequest): Promise<RunResult> {
    this.#unfinished++;
    try {
      return await this.#run(request);
    } catch (error) {
      if (!(error instanceof TypefoldError)) throw error;
      const finding = await this.#explain({ kind: "unlinked", message: error.message }, request.tasks[0]!);
      return { values: undefined, findings: [finding] };
    } finally {
      this.#unfinished--;
      if (this.#closed) this.close();
    }
  }

  /** Jobs under way still finish. */
  close(): void {
    this.#closed = true;
    if (this.#unfinished === 0) this.#queue.release();
  }
}
