// Runs the compiler on each profile of each tsconfig.
import os from "node:os";
import type { Compiler, Program, ProgramRequest, Tsconfig } from "../compiler/compiler.ts";
import {
  allExcluded,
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
import type { Build } from "./build.ts";
import type { BuildProgress } from "./build-progress.ts";
import { FileRoles, ProjectImports } from "./file-roles.ts";
import { namesMaybeTested } from "./guards/mentions.ts";
import { ProjectCheck, typeErrorsOf, type CompiledBuild } from "./project-check.ts";
import { Queue } from "../source/queue.ts";

export type { CompiledBuild };

async function openForCheck(
  programs: ProfilePrograms,
  request: ProgramRequest,
  isReferenced: boolean,
): Promise<OpenedProject> {
  const options = {
    ...(isReferenced ? REFERENCE_OPTIONS : { noEmit: true, emitDeclarationOnly: false }),
    // Compilers before 5.5 refuse this option, so it is named only where the tsconfig sets it.
    ...(request.tsconfig.options.noCheck && { noCheck: false }),
  };
  const project = await programs.open(withOptions(request, options));
  if (isReferenced) await programs.emitForOthers(request.tsconfig, project.program);
  return project;
}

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
  readonly #openings = new Queue(1);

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

  /** Resolves once every program is open. The builds are in `progress`, and complete when `finished` resolves. */
  async begin(
    profiles: readonly Settings[],
    progress: BuildProgress,
  ): Promise<{ finished: Promise<unknown> }> {
    const { concurrent } = this.#compiler;
    // More than the cores, so that the last program does not run alone.
    const places = concurrent ? os.availableParallelism() + 1 : 1;
    const queue = new Queue(places);
    // A server that is busy checking opens programs very slowly, so a few programs are all opened first. So are
    // those of a compiler in this process, which would otherwise keep every checker alive until the end.
    const opensFirst = !concurrent || profiles.length * this.imports.tsconfigs.length <= places;
    const checks: ProjectCheck[] = [];
    const tasks: Promise<void>[] = [];
    const globalsOf = remembered((check: ProjectCheck) => check.lookUpGlobals(this.#tested));
    const run = async (check: ProjectCheck): Promise<void> => {
      const { build } = check;
      const globals = opened
        .then(() => Promise.all((opensFirst && concurrent ? checks : [check]).map(globalsOf)))
        .then(() => progress.gotGlobals(build));
      // Once a check has begun, the server answers about globals only after it.
      if (opensFirst) await globals;
      if (!concurrent) await chosen;
      progress.start(build);
      const diagnose = async (): Promise<void> => {
        await check.diagnose(chosen);
        progress.gotTypes(build);
        await check.diagnoseDeclarations();
      };
      await Promise.all([diagnose(), globals]);
      await check.release();
      progress.finish(build);
    };
    const opened = (async () => {
      for (const settings of profiles) {
        const own = await this.#open(settings);
        if (own.length === 0) throw allExcluded(settings);
        for (const check of own) {
          await check.validateOptions();
          checks.push(check);
          progress.builds.push(check.build);
          tasks.push(queue.run(() => run(check)));
          // Its failure is heard through `finished`, or follows from that of the opening.
          tasks.at(-1)!.catch(() => {});
        }
      }
    })();
    const chosen = opened.then(async () => {
      // The checks wait for the globals, and the server should be at work before this thread is.
      if (opensFirst && concurrent) await Promise.race([progress.untilLeft(checks.length), ...tasks]);
      if (profiles.some(({ profile }) => profile.entry) && this.#onlyFile === undefined)
        for (const settings of this.#profiles) await this.#rolesIn(settings).prepare();
      for (const check of checks) check.chooseFiles();
    });
    await chosen;
    return { finished: Promise.all(tasks) };
  }

  /** The builds of profiles that are not reported on, but that tell what the guards mean. */
  async survey(profiles: readonly Settings[]): Promise<Build[]> {
    const builds: Build[] = [];
    for (const settings of profiles) {
      for (const check of await this.#open(settings)) {
        check.chooseFiles();
        await check.lookUpGlobals(this.#tested);
        await check.release();
        builds.push(check.build);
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
    const opened = await this.#openings.run(() => this.#openOne(settings, tsconfig));
    if (!opened) return [];
    const { program } = opened;
    const errors = await typeErrorsOf(
      program,
      opened.tsconfig,
      files.filter((file) => program.files.includes(file)),
    );
    await program.release();
    return sourceDiagnostics(errors, opened.tsconfig, settings, this.#sources);
  }

  /** Undefined if the project is no part of the profile. */
  async #openOne(
    settings: Settings,
    tsconfig: string,
  ): Promise<{ program: Program; tsconfig: Tsconfig } | undefined> {
    const programs = this.#programsOf(settings);
    const requests = await programs.requests();
    const wanted = requests.find((request) => request.tsconfig.path === tsconfig);
    if (!wanted) return undefined;
    const needed = requests.filter((request) => programs.isReferenced(request.tsconfig, [wanted]));
    // Settings that are no profile's only add to the globals of one that has been checked.
    const skipsGlobalErrors = !this.#profiles.includes(settings);
    const open = async (request: ProgramRequest): Promise<Program> => {
      const { program, nodeProgram } = await openForCheck(
        programs,
        { ...request, skipsGlobalErrors },
        request !== wanted,
      );
      await nodeProgram?.release();
      return program;
    };
    for (const request of needed) await (await open(request)).release();
    return { program: await open(wanted), tsconfig: wanted.tsconfig };
  }

  #programsOf(settings: Settings): ProfilePrograms {
    return new ProfilePrograms(this.#compiler, this.imports.tsconfigs, settings, this.#foldedFor(settings));
  }

  async #open(settings: Settings): Promise<ProjectCheck[]> {
    for (const name of settings.profile.optionalGlobals ?? []) this.#tested.add(name);
    const programs = this.#programsOf(settings);
    const requests = await programs.requests();
    const projects = new Map<Tsconfig, OpenedProject>();
    for (const request of requests) {
      const project = await openForCheck(
        programs,
        { ...request, skipsGlobalErrors: this.#onlyFile !== undefined },
        programs.isReferenced(request.tsconfig, requests),
      );
      projects.set(request.tsconfig, project);
      for (const file of project.loaded) this.inputs.add(file);
      for (const file of project.files) this.#scan(file);
    }
    const profile = {
      settings,
      folded: this.#foldedFor(settings),
      roles: this.#rolesIn(settings),
      otherRoles: this.#profiles.filter((each) => each !== settings).map(this.#rolesIn),
      onlyFile: this.#onlyFile,
    };
    profile.roles.expect([...projects.values()].flatMap(({ files }) => files));
    return [...projects].map(([tsconfig, project]) => {
      const borrowed = programs.referencesOf(tsconfig).flatMap((each) => projects.get(each)?.files ?? []);
      return new ProjectCheck(profile, tsconfig, project, borrowed);
    });
  }

  #scan(file: string): void {
    if (this.#scanned.has(file)) return;
    this.#scanned.add(file);
    for (const name of namesMaybeTested(this.#sources.linesOf(file)?.text ?? "")) this.#tested.add(name);
  }
}
