// Runs the compiler on each profile of each tsconfig.
import os from "node:os";
import type { Compiler, GlobalKind, Program, Tsconfig } from "../compiler/compiler.ts";
import {
  allExcluded,
  optionDiagnostics,
  sourceDiagnostics,
  validateEmptyTsconfig,
  type PlacedDiagnostic,
} from "../compiler/diagnostics.ts";
import { openProfile, profileRequest } from "../compiler/profile-request.ts";
import { FoldedSources, type Sources } from "../compiler/sources.ts";
import { readTsconfigs } from "../compiler/tsconfigs.ts";
import type { Settings } from "../config/settings.ts";
import { TypefoldError } from "../source/errors.ts";
import type { Build } from "./build.ts";
import { namesMaybeTested } from "./guards/mentions.ts";
import { Queue } from "./queue.ts";

export interface CompiledBuild extends Build {
  /** The user's scripts that it checks. */
  files: ReadonlySet<string>;
  /** Every file that the compiler loaded. */
  programFiles: readonly string[];
  /** These count wherever they stand. As with `tsc`, types are not checked while there are any. */
  syntaxErrors: PlacedDiagnostic[];
  /** Before guards are taken into account. */
  typeErrors: PlacedDiagnostic[];
}

export interface Progress {
  done: number;
  total: number;
  /** The profiles that are being checked now. */
  running: string[];
}

interface Job {
  build: CompiledBuild;
  tsconfig: Tsconfig;
  program: Program;
  globals: Map<string, GlobalKind>;
}

/** Compilers before 5.5 refuse `noCheck`, so it is named only where the tsconfig sets it. */
const checkOptions = ({ options }: Tsconfig): Record<string, unknown> => ({
  noEmit: true,
  emitDeclarationOnly: false,
  ...(options.noCheck && { noCheck: false }),
});

/** The files that a tsconfig takes from its references. They are checked there, and only read here. */
function borrowedFiles(tsconfig: Tsconfig, all: readonly Tsconfig[]): Set<string> {
  const paths = new Set(tsconfig.references);
  const files = new Set<string>();
  for (const path of paths) {
    const referenced = all.find((each) => each.path === path)!;
    for (const next of referenced.references) paths.add(next);
    if (referenced === tsconfig)
      throw new TypefoldError(`The references of ${path} lead back to it. Break the cycle.`);
    for (const file of referenced.fileNames) files.add(file);
  }
  return files;
}

export class Compilation {
  /** The configuration and source files that have been read so far. */
  readonly inputs = new Set<string>();
  readonly #tsconfigs: readonly Tsconfig[];
  readonly #compiler: Compiler;
  readonly #sources: Sources;
  /** The globals that some guard may test. */
  readonly #tested = new Set<string>();
  readonly #scanned = new Set<string>();

  private constructor(compiler: Compiler, sources: Sources, tsconfigs: Tsconfig[]) {
    this.#compiler = compiler;
    this.#sources = sources;
    this.#tsconfigs = tsconfigs;
    for (const file of tsconfigs.flatMap(({ path, bases, fileNames }) => [path, ...bases, ...fileNames]))
      this.inputs.add(file);
  }

  static async start(
    compiler: Compiler,
    sources: Sources,
    entry: string,
    settings: Settings,
  ): Promise<Compilation> {
    const tsconfigs = await readTsconfigs(compiler, entry);
    for (const tsconfig of tsconfigs) {
      if (tsconfig.fileNames.length === 0) await validateEmptyTsconfig(compiler, tsconfig, settings, sources);
    }
    return new Compilation(compiler, sources, tsconfigs);
  }

  /** Resolves once every program is open. The builds have their errors and globals when `finished` resolves. */
  async begin(
    profiles: readonly Settings[],
    onProgress: (progress: Progress) => void,
  ): Promise<{ builds: CompiledBuild[]; finished: Promise<unknown> }> {
    const { concurrent } = this.#compiler;
    // More than the cores, so that the last program does not run alone.
    const queue = new Queue(concurrent ? os.availableParallelism() + 1 : 1);
    const builds: CompiledBuild[] = [];
    const running = new Set<CompiledBuild>();
    const tasks: Promise<void>[] = [];
    let done = 0;
    const tell = (): void =>
      onProgress({
        done,
        total: Math.max(builds.length, profiles.length),
        running: [...running].map(({ settings }) => settings.profileName),
      });
    const check = async (job: Job): Promise<void> => {
      // A compiler in this process would hold up the opening, and keep every checker alive until its end.
      if (!concurrent) await opened;
      running.add(job.build);
      tell();
      await Promise.all([this.#diagnose(job), opened.then(() => this.#lookUpGlobals(job))]);
      await job.program.release();
      running.delete(job.build);
      done++;
      tell();
    };
    const opened = (async () => {
      for (const settings of profiles) {
        for (const job of await this.#openSound(settings)) {
          builds.push(job.build);
          tasks.push(queue.run(() => check(job)));
          // Its failure is heard through `finished`, or follows from that of the opening.
          tasks.at(-1)!.catch(() => {});
        }
      }
    })();
    await opened;
    return { builds, finished: Promise.all(tasks) };
  }

  /** The builds of profiles that are not reported on, but that tell what the guards mean. */
  async survey(profiles: readonly Settings[]): Promise<Build[]> {
    const builds: Build[] = [];
    for (const settings of profiles) {
      for (const job of await this.#open(settings)) {
        await this.#lookUpGlobals(job);
        await job.program.release();
        builds.push(job.build);
      }
    }
    return builds;
  }

  async #openSound(settings: Settings): Promise<Job[]> {
    const jobs = await this.#open(settings);
    if (jobs.length === 0) throw allExcluded(settings);
    for (const { build, program, tsconfig } of jobs) {
      build.typeErrors = await optionDiagnostics(program, tsconfig, settings, this.#sources);
    }
    return jobs;
  }

  async #open(settings: Settings): Promise<Job[]> {
    const folded = new FoldedSources(this.#sources, settings.symbols);
    const imported = new Set<string>();
    const jobs: Job[] = [];
    for (const name of settings.profile.optionalGlobals ?? []) this.#tested.add(name);
    for (const tsconfig of this.#tsconfigs) {
      const request = profileRequest(tsconfig, settings, folded, checkOptions(tsconfig));
      // An excluded file is part of the build after all when another project imports it.
      const rootFiles = [
        ...new Set([...request.rootFiles, ...tsconfig.fileNames.filter((file) => imported.has(file))]),
      ];
      if (rootFiles.length === 0) continue;
      const program = await openProfile(this.#compiler, { ...request, rootFiles });
      for (const file of program.files) this.inputs.add(file);
      const own = program.files.filter((file) => this.#sources.isOwn(file));
      const borrowed = borrowedFiles(tsconfig, this.#tsconfigs);
      for (const file of own) {
        if (borrowed.has(file)) imported.add(file);
        this.#scan(file);
      }
      const files = new Set(own.filter((file) => !borrowed.has(file)));
      jobs.push({ ...newBuild(settings, tsconfig, folded, files, program.files), tsconfig, program });
    }
    return jobs;
  }

  #scan(file: string): void {
    if (this.#scanned.has(file)) return;
    this.#scanned.add(file);
    for (const name of namesMaybeTested(this.#sources.linesOf(file)?.text ?? "")) this.#tested.add(name);
  }

  async #diagnose({ build, tsconfig, program }: Job): Promise<void> {
    const placed = (diagnostics: Parameters<typeof sourceDiagnostics>[0]): PlacedDiagnostic[] =>
      sourceDiagnostics(diagnostics, tsconfig, build.settings, this.#sources);
    build.syntaxErrors = placed(await program.syntaxDiagnostics());
    if (build.syntaxErrors.length > 0) return;
    const types = await program.typeDiagnostics();
    const { declaration, composite } = tsconfig.options;
    const declarations = declaration || composite ? await program.declarationDiagnostics() : [];
    build.typeErrors = placed([...build.typeErrors, ...types, ...declarations]);
  }

  async #lookUpGlobals({ program, globals }: Job): Promise<void> {
    await Promise.all(
      [...this.#tested].map(async (name) => globals.set(name, await program.kindOfGlobal(name))),
    );
  }
}

/** Apart from the rest, so that the build's functions keep no program alive. */
function newBuild(
  settings: Settings,
  { path }: Tsconfig,
  folded: FoldedSources,
  files: Set<string>,
  programFiles: readonly string[],
): Pick<Job, "build" | "globals"> {
  const globals = new Map<string, GlobalKind>();
  const build: CompiledBuild = {
    settings,
    tsconfig: path,
    folded,
    files,
    programFiles,
    syntaxErrors: [],
    typeErrors: [],
    checks: (file) => files.has(file),
    kindOfGlobal: (name) => globals.get(name),
  };
  return { build, globals };
}
