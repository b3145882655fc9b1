// One build's worth of build-time code. Its helpers run once and are shared by its jobs. When a file
// changes, the whole realm is dropped, so nothing in it ever needs to be checked for staleness.
import type { Finding } from "../source/diagnostic.ts";
import { TypefoldError } from "../source/errors.ts";
import type { Transpiler } from "./compile.ts";
import type { BuildContext } from "./context.ts";
import { Dependencies } from "./dependencies.ts";
import type { ScriptFacts } from "./analysis/helper.ts";
import type { Failure, SiteValue, Target } from "./protocol.ts";
import type { HostResolve } from "../resolution/build-time-resolver.ts";
import type { Rendered } from "../source/edits.ts";
import { mapStack } from "./stack.ts";
import { Units, type Entry } from "./units.ts";
import { closeRealm, runInWorker, type RealmLink } from "./worker-process.ts";

export interface Run {
  script: ScriptFacts;
  slice: Rendered;
  /** The keys of the sites whose values are wanted. */
  sites: string[];
  /** Where each task is, and what to call it in a message. */
  tasks: readonly { offset: number; subject: string }[];
  /** Imports of the slice that are already decided. */
  imports?: Record<string, Target>;
  resolve: HostResolve;
  /** Gets what the result depends on, also after a failure, so that the next edit can recover. */
  dependencies: Dependencies;
}

const DEFAULT_TIMEOUT = 30_000;
const VALUES =
  "Values can be JSON, undefined, BigInt, Date, RegExp, URL, Map, Set, typed arrays and registered symbols.";

let lastId = 0;

export class Realm {
  readonly context: BuildContext;
  readonly units: Units;
  readonly #link: RealmLink;
  /** For each file that can keep state, all that was read while it was loaded. */
  readonly #remembered = new Map<string, Dependencies>();
  /** The jobs under way, oldest first. The worker is running the first that it has been given. */
  readonly #running = new Set<{ caller: string; resolve: HostResolve; late: Entry[]; inputs: string[] }>();
  #unfinished = 0;
  #closed = false;

  constructor(context: BuildContext, transpiler: Transpiler) {
    this.context = context;
    this.units = new Units(context, transpiler);
    const { NODE_ENV: _, ...symbols } = context.host.symbols;
    const importMetaEnv = { ...symbols, ...context.host.importMetaEnv };
    const mode = context.settings.symbols.values.get("NODE_ENV");
    const processEnv = { ...process.env, ...(typeof mode === "string" && { NODE_ENV: mode }) };
    this.#link = {
      setup: { id: ++lastId, cwd: process.cwd(), processEnv, importMetaEnv },
      unitsFrom: (id) => this.units.graphOf(id).map(({ unit }) => unit),
      resolve: (specifier, importer) => this.#resolveLate(specifier, importer),
    };
  }

  /** For `import()`, whose specifier may be computed. */
  async #resolveLate(specifier: string, importer: string): Promise<Target> {
    const [job] = this.#running;
    if (!job) return { error: "import() was called after the value was taken." };
    const [target, inputs] = await this.units.find(specifier, importer, "import", job.resolve);
    job.inputs.push(...inputs);
    if ("unit" in target) {
      await this.units.link(this.units.entries.get(target.unit)!, job.caller, job.resolve);
      job.late.push(...this.units.graphOf(target.unit));
    }
    return target;
  }

  /** A helper that remembers a file reads it for its first caller only, yet every caller depends on it. */
  #record(graph: readonly Entry[], observed: Dependencies, into: Dependencies): void {
    into.add(observed);
    for (const { unit, inputs, keepsState } of graph) {
      into.add({ files: [unit.file, ...inputs] });
      if (!keepsState) continue;
      const remembered = this.#remembered.get(unit.file) ?? new Dependencies();
      this.#remembered.set(unit.file, remembered);
      remembered.add(observed);
      into.add(remembered);
    }
  }

  async #explain(
    { kind, message, stack }: Failure,
    { offset, subject }: Run["tasks"][number],
  ): Promise<Finding> {
    if (kind === "unserializable")
      return {
        rule: "unserializable-value",
        offset,
        message: `${subject} cannot ship its result. ${message}`,
        help: VALUES,
      };
    const frames = stack ? await mapStack(stack, this.units.entries, this.context.root) : [];
    return {
      rule: "build-time-error",
      offset,
      message: [`${subject} failed at build time. ${message}`, ...frames].join("\n"),
    };
  }

  async #run({
    script,
    slice,
    sites,
    tasks,
    imports,
    resolve,
    dependencies,
  }: Run): Promise<SiteValue[] | Finding> {
    const entry = await this.units.compile(script, slice, "module", true);
    Object.assign(entry.unit.imports, imports);
    await this.units.link(entry, script.file, resolve);
    const job = { caller: script.file, resolve, late: [] as Entry[], inputs: [] as string[] };
    this.#running.add(job);
    const timeout = this.context.settings.config.precompile?.timeout ?? DEFAULT_TIMEOUT;
    const outcome = await runInWorker({ realm: this.#link, entry: entry.unit.id, sites, timeout });
    this.#running.delete(job);

    const observed = new Dependencies()
      .add(outcome)
      .add({ files: [...job.inputs, ...job.late.map(({ unit }) => unit.file)] });
    this.#record([...this.units.graphOf(entry.unit.id), ...job.late], observed, dependencies);
    return outcome.failure
      ? this.#explain(outcome.failure, tasks[outcome.task] ?? tasks[0]!)
      : outcome.values;
  }

  /** Gives the values of the sites, or the fault that stopped the slice. */
  async run(run: Run): Promise<SiteValue[] | Finding> {
    this.#unfinished++;
    try {
      return await this.#run(run);
    } catch (error) {
      if (!(error instanceof TypefoldError)) throw error;
      return this.#explain({ kind: "unlinked", message: error.message }, run.tasks[0]!);
    } finally {
      this.#unfinished--;
      if (this.#closed) this.close();
    }
  }

  /** Jobs under way still finish. */
  close(): void {
    this.#closed = true;
    if (this.#unfinished === 0) closeRealm(this.#link.setup.id);
  }
}
