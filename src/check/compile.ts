// Runs the compiler on each profile of each tsconfig.
import os from "node:os";
import type { Compiler, GlobalKind, Program, Tsconfig } from "../compiler/compiler.ts";
import {
  allExcluded,
  optionDiagnostics,
  sourceDiagnostics,
  vetEmptyTsconfig,
  type PlacedDiagnostic,
} from "../compiler/faults.ts";
import { profileRequest } from "../compiler/profile-request.ts";
import { FoldedSources, type Sources } from "../compiler/sources.ts";
import { readTsconfigs } from "../compiler/tsconfigs.ts";
import type { Settings } from "../config/settings.ts";
import type { Build } from "./build.ts";
import { namesMaybeTested } from "./guards/global-access.ts";

export interface CompiledBuild extends Build {
  /** The user's scripts that it checks. */
  files: ReadonlySet<string>;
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

const CHECK_OPTIONS = { noEmit: true, noCheck: false };

/** The files that a tsconfig takes from its references. They are checked there, and only read here. */
function borrowedFiles(tsconfig: Tsconfig, all: readonly Tsconfig[]): Set<string> {
  const paths = new Set(tsconfig.references);
  const files = new Set<string>();
  for (const path of paths) {
    const referenced = all.find((each) => each.path === path)!;
    for (const next of referenced.references) paths.add(next);
    if (referenced !== tsconfig) for (const file of referenced.fileNames) files.add(file);
  }
  return files;
}

export class Compilation {
  readonly tsconfigs: readonly Tsconfig[];
  readonly #compiler: Compiler;
  readonly #sources: Sources;
  /** The globals that some guard may test. */
  readonly #tested = new Set<string>();
  readonly #scanned = new Set<string>();

  private constructor(compiler: Compiler, sources: Sources, tsconfigs: Tsconfig[]) {
    this.#compiler = compiler;
    this.#sources = sources;
    this.tsconfigs = tsconfigs;
  }

  static async start(
    compiler: Compiler,
    sources: Sources,
    entry: string,
    settings: Settings,
  ): Promise<Compilation> {
    const tsconfigs = await readTsconfigs(compiler, entry);
    for (const tsconfig of tsconfigs) {
      if (tsconfig.fileNames.length === 0) await vetEmptyTsconfig(compiler, tsconfig, settings, sources);
    }
    return new Compilation(compiler, sources, tsconfigs);
  }

  async check(
    profiles: readonly Settings[],
    onProgress: (progress: Progress) => void,
  ): Promise<CompiledBuild[]> {
    const waiting: Job[] = [];
    for (const settings of profiles) {
      const jobs = await this.#open(settings);
      if (jobs.length === 0) throw allExcluded(settings);
      for (const { build, program, tsconfig } of jobs) {
        build.typeErrors.push(...(await optionDiagnostics(program, tsconfig, settings, this.#sources)));
      }
      waiting.push(...jobs);
    }
    const builds = waiting.map(({ build }) => build);
    const running: string[] = [];
    let done = 0;
    // A job leaves the list as it starts, so that its checker can be freed when it ends.
    const work = async (): Promise<void> => {
      for (let job = waiting.shift(); job; job = waiting.shift()) {
        const { profileName } = job.build.settings;
        running.push(profileName);
        onProgress({ done, total: builds.length, running: [...running] });
        await this.#diagnose(job);
        await this.#finish(job);
        running.splice(running.indexOf(profileName), 1);
        onProgress({ done: ++done, total: builds.length, running: [...running] });
      }
    };
    // More than the cores, so that the last job does not run alone.
    const workers = this.#compiler.concurrent ? os.availableParallelism() + 1 : 1;
    await Promise.all(Array.from({ length: workers }, work));
    return builds;
  }

  /** The builds of profiles that are not reported on, but that tell what the guards mean. */
  async survey(profiles: readonly Settings[]): Promise<Build[]> {
    const builds: Build[] = [];
    for (const settings of profiles) {
      for (const job of await this.#open(settings)) {
        await this.#finish(job);
        builds.push(job.build);
      }
    }
    return builds;
  }

  async #open(settings: Settings): Promise<Job[]> {
    const folded = new FoldedSources(this.#sources, settings.symbols);
    const imported = new Set<string>();
    const jobs: Job[] = [];
    for (const name of settings.profile.optionalGlobals ?? []) this.#tested.add(name);
    for (const tsconfig of this.tsconfigs) {
      const request = profileRequest(tsconfig, settings, folded, CHECK_OPTIONS);
      // An excluded file is part of the build after all when another project imports it.
      const rootFiles = [
        ...new Set([...request.rootFiles, ...tsconfig.fileNames.filter((file) => imported.has(file))]),
      ];
      if (rootFiles.length === 0) continue;
      const program = await this.#compiler.open({ ...request, rootFiles });
      const own = program.files.filter((file) => this.#sources.isOwn(file));
      const borrowed = borrowedFiles(tsconfig, this.tsconfigs);
      for (const file of own) {
        if (borrowed.has(file)) imported.add(file);
        this.#scan(file);
      }
      const files = new Set(own.filter((file) => !borrowed.has(file)));
      jobs.push({ ...newBuild(settings, tsconfig, folded, files), tsconfig, program });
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

  async #finish({ program, globals }: Job): Promise<void> {
    await Promise.all(
      [...this.#tested].map(async (name) => globals.set(name, await program.kindOfGlobal(name))),
    );
    await program.release();
  }
}

/** Apart from the rest, so that the build's functions keep no program alive. */
function newBuild(
  settings: Settings,
  { path }: Tsconfig,
  folded: FoldedSources,
  files: Set<string>,
): Pick<Job, "build" | "globals"> {
  const globals = new Map<string, GlobalKind>();
  const build: CompiledBuild = {
    settings,
    tsconfig: path,
    folded,
    files,
    syntaxErrors: [],
    typeErrors: [],
    checks: (file) => files.has(file),
    kindOfGlobal: (name) => globals.get(name),
  };
  return { build, globals };
}
