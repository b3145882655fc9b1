// Runs the compiler on each profile of each tsconfig.
import os from "node:os";
import type {
  Compiler,
  CompilerDiagnostic,
  GlobalKind,
  Program,
  ProgramRequest,
  Tsconfig,
} from "../compiler/compiler.ts";
import {
  allExcluded,
  optionDiagnostics,
  sourceDiagnostics,
  validateEmptyTsconfig,
  type PlacedDiagnostic,
} from "../compiler/diagnostics.ts";
import { ProfilePrograms, REFERENCE_OPTIONS, type OpenedProject } from "../compiler/profile-programs.ts";
import { withOptions } from "../compiler/profile-request.ts";
import { FoldedSources, type Sources } from "../compiler/sources.ts";
import { readTsconfigs } from "../compiler/tsconfigs.ts";
import type { Settings } from "../config/settings.ts";
import { remembered } from "../source/remembered.ts";
import { withExactAssertions } from "./assertions/index.ts";
import type { Build } from "./build.ts";
import { FileRoles, ProjectImports } from "./file-roles.ts";
import { namesMaybeTested } from "./guards/mentions.ts";
import { Queue } from "./queue.ts";

export interface CompiledBuild extends Build {
  /** The user's scripts and components that it checks. */
  files: ReadonlySet<string>;
  /** Every file that the compiler loaded. */
  programFiles: readonly string[];
  /** These count wherever they stand. As with `tsc`, types are not checked while there are any. */
  syntaxErrors: PlacedDiagnostic[];
  /** Before guards are taken into account. */
  typeErrors: PlacedDiagnostic[];
  /** The same project as Node code. It has the errors in what runs only at build time, and this build has the rest. */
  buildTime?: CompiledBuild;
  runsAtBuildTime(file: string, offset: number): boolean;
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
  isBuildTime: boolean;
  /** The files to ask the compiler about, where that is not all of them. */
  only: string[] | undefined;
  /** Whether a type error at this place is this job's to report. */
  reports(file: string, offset: number): boolean;
}

/** Compilers before 5.5 refuse `noCheck`, so it is named only where the tsconfig sets it. */
const withCheckOptions = (request: ProgramRequest, isReferenced: boolean): ProgramRequest =>
  withOptions(request, {
    ...(isReferenced ? REFERENCE_OPTIONS : { noEmit: true, emitDeclarationOnly: false }),
    ...(request.tsconfig.options.noCheck && { noCheck: false }),
  });

export interface CompilationRequest {
  sources: Sources;
  /** The tsconfig to start from. */
  tsconfig: string;
  /** Every profile, also those that are not reported on. */
  profiles: readonly Settings[];
  typescriptVersion: string;
  /** The one file to check, for an editor. The others are only read. */
  onlyFile?: string | undefined;
}

export class Compilation {
  /** The configuration and source files that have been read so far. */
  readonly inputs = new Set<string>();
  readonly imports: ProjectImports;
  readonly #profiles: readonly Settings[];
  readonly #compiler: Compiler;
  readonly #sources: Sources;
  readonly #onlyFile: string | undefined;
  /** The globals that some guard may test. */
  readonly #tested = new Set<string>();
  readonly #scanned = new Set<string>();

  readonly #foldedFor = remembered(
    (settings: Settings) => new FoldedSources(this.#sources, settings.symbols),
  );
  readonly #rolesIn = remembered(
    (settings: Settings) => new FileRoles(this.imports, settings, this.#foldedFor(settings)),
  );

  private constructor(compiler: Compiler, request: CompilationRequest, tsconfigs: Tsconfig[]) {
    this.#compiler = compiler;
    this.#sources = request.sources;
    this.#profiles = request.profiles;
    this.#onlyFile = request.onlyFile;
    this.imports = new ProjectImports(tsconfigs, request.typescriptVersion);
    for (const file of tsconfigs.flatMap(({ path, bases, fileNames }) => [path, ...bases, ...fileNames]))
      this.inputs.add(file);
  }

  static async start(compiler: Compiler, request: CompilationRequest): Promise<Compilation> {
    const tsconfigs = await readTsconfigs(compiler, request.tsconfig);
    for (const tsconfig of tsconfigs.filter(({ fileNames }) => fileNames.length === 0))
      await validateEmptyTsconfig(compiler, tsconfig, request.profiles[0]!, request.sources);
    return new Compilation(compiler, request, tsconfigs);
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
        total: Math.max(tasks.length, profiles.length),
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
          if (!job.isBuildTime) builds.push(job.build);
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
        if (!job.isBuildTime) builds.push(job.build);
      }
    }
    return builds;
  }

  /** The type errors in some files of one project, under any settings. */
  async errorsOf(
    settings: Settings,
    tsconfig: string,
    files: readonly string[],
  ): Promise<PlacedDiagnostic[]> {
    const { tsconfigs } = this.imports;
    const programs = new ProfilePrograms(this.#compiler, tsconfigs, settings, this.#foldedFor(settings));
    const all = await programs.requests();
    const wanted = all.find((request) => request.tsconfig.path === tsconfig);
    if (!wanted) return [];
    const errors: CompilerDiagnostic[] = [];
    for (const request of all) {
      const isReferenced = programs.isReferenced(request.tsconfig, [wanted]);
      if (!isReferenced && request !== wanted) continue;
      const { program, nodeProgram } = await programs.open(withCheckOptions(request, isReferenced));
      await nodeProgram?.release();
      if (isReferenced) await programs.emitForOthers(request.tsconfig, program);
      else
        errors.push(
          ...(await typeErrorsOf(
            program,
            request.tsconfig,
            files.filter((file) => program.files.includes(file)),
          )),
        );
      await program.release();
    }
    return sourceDiagnostics(errors, wanted.tsconfig, settings, this.#sources);
  }

  async #openSound(settings: Settings): Promise<Job[]> {
    const jobs = await this.#open(settings);
    if (jobs.length === 0) throw allExcluded(settings);
    for (const { build, program, tsconfig } of jobs.filter(({ isBuildTime }) => !isBuildTime)) {
      build.typeErrors = await optionDiagnostics(program, tsconfig, settings, this.#sources);
    }
    return jobs;
  }

  async #open(settings: Settings): Promise<Job[]> {
    const programs = new ProfilePrograms(
      this.#compiler,
      this.imports.tsconfigs,
      settings,
      this.#foldedFor(settings),
    );
    for (const name of settings.profile.optionalGlobals ?? []) this.#tested.add(name);
    const requests = await programs.requests();
    const projects = new Map<Tsconfig, OpenedProject>();
    for (const request of requests) {
      const isReferenced = programs.isReferenced(request.tsconfig, requests);
      const project = await programs.open(withCheckOptions(request, isReferenced));
      if (isReferenced) await programs.emitForOthers(request.tsconfig, project.program);
      projects.set(request.tsconfig, project);
      for (const file of project.loaded) this.inputs.add(file);
      for (const file of project.files) this.#scan(file);
    }
    this.#rolesIn(settings).expect([...projects.values()].flatMap(({ files }) => files));
    return [...projects].flatMap(([tsconfig, project]) => {
      const borrowed = programs.referencesOf(tsconfig).flatMap((each) => projects.get(each)?.files ?? []);
      return this.#jobsFor(settings, tsconfig, project, borrowed);
    });
  }

  #jobsFor(settings: Settings, tsconfig: Tsconfig, project: OpenedProject, borrowed: string[]): Job[] {
    const { program, nodeProgram, loaded } = project;
    const folded = this.#foldedFor(settings);
    const roles = this.#rolesIn(settings);
    const others = this.#profiles.filter((each) => each !== settings).map(this.#rolesIn);
    const files = new Set(project.files.filter((file) => this.#isWanted(file) && roles.checks(file, others)));
    const skipped = new Set([...project.files, ...borrowed].filter((file) => !files.has(file)));
    const own: Job = {
      ...newBuild(settings, tsconfig, folded, roles, files, [...new Set([...loaded, ...borrowed])]),
      tsconfig,
      program,
      isBuildTime: false,
      only:
        files.size < project.files.length
          ? program.files.filter((file) => this.#isWanted(file) && !skipped.has(file))
          : undefined,
      reports: (file, offset) => !skipped.has(file) && !(nodeProgram && roles.isBuildTime(file, offset)),
    };
    if (!nodeProgram) return [own];
    const only = nodeProgram.files.filter(
      (file) => files.has(file) && (folded.hasBuildTimeCode(file) || roles.roleOf(file) === "build-time"),
    );
    const buildTime: Job = {
      ...newBuild(settings, tsconfig, folded, roles, new Set(only), nodeProgram.files),
      tsconfig,
      program: nodeProgram,
      isBuildTime: true,
      only,
      reports: (file, offset) => roles.isBuildTime(file, offset),
    };
    own.build.buildTime = buildTime.build;
    return [own, buildTime];
  }

  #isWanted(file: string): boolean {
    return this.#onlyFile === undefined || file === this.#onlyFile;
  }

  #scan(file: string): void {
    if (this.#scanned.has(file)) return;
    this.#scanned.add(file);
    for (const name of namesMaybeTested(this.#sources.linesOf(file)?.text ?? "")) this.#tested.add(name);
  }

  async #diagnose({ build, tsconfig, program, only, reports }: Job): Promise<void> {
    const placed = (diagnostics: CompilerDiagnostic[]): PlacedDiagnostic[] =>
      sourceDiagnostics(diagnostics, tsconfig, build.settings, this.#sources);
    build.syntaxErrors = placed(await program.syntaxDiagnostics()).filter(({ file }) => this.#isWanted(file));
    if (build.syntaxErrors.length > 0) return;
    const compiled = placed(await typeErrorsOf(program, tsconfig, only));
    const { errors, findings } = await withExactAssertions(program, build, only ?? build.files, compiled);
    build.assertions = new Map(
      [...findings].map(([file, found]) => [file, found.filter(({ offset }) => reports(file, offset))]),
    );
    build.typeErrors.push(...errors.filter(({ file, offset }) => reports(file, offset)));
  }

  async #lookUpGlobals({ program, globals }: Job): Promise<void> {
    await Promise.all(
      [...this.#tested].map(async (name) => globals.set(name, await program.kindOfGlobal(name))),
    );
  }
}

async function typeErrorsOf(
  program: Program,
  { options }: Tsconfig,
  files: readonly string[] | undefined,
): Promise<CompilerDiagnostic[]> {
  const types = await program.typeDiagnostics(files);
  return options.declaration || options.composite
    ? [...types, ...(await program.declarationDiagnostics(files))]
    : types;
}

/** Apart from the rest, so that the build's functions keep no program alive. */
function newBuild(
  settings: Settings,
  { path }: Tsconfig,
  folded: FoldedSources,
  roles: FileRoles,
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
    runsAtBuildTime: (file, offset) => roles.isBuildTime(file, offset),
    kindOfGlobal: (name) => globals.get(name),
  };
  return { build, globals };
}
