// Opens one profile's programs, each on the declarations of the projects that it refers to.
import type { Settings } from "../config/settings.ts";
import { PackageFinder } from "../resolution/find-package.ts";
import { remembered } from "../source/remembered.ts";
import { nodeRequest } from "./build-time/programs.ts";
import {
  differingResults,
  withoutAppendedErrors,
  withoutNodeNames,
  withResultTypes,
} from "./build-time/result-types.ts";
import type { Compiler, CompilerDiagnostic, Program, ProgramRequest, Tsconfig } from "./compiler.ts";
import { loadsTypes } from "./environments.ts";
import { globalDeclarationsOf, startFilesOf, validateEntries } from "./profile-files.ts";
import { profileRequest } from "./profile-request.ts";
import { dependsOnPackageOf, inBuildOrder, ReferenceDeclarations, referencedProjects } from "./references.ts";
import type { FoldedSources } from "./sources.ts";

export interface OpenedProject {
  program: Program;
  /** The user's files in it, without those that belong to its references. */
  files: string[];
  /** Every file that it loaded, without the declarations that exist only in memory. */
  loaded: string[];
  /** Where its build-time code is checked, unless the profile is Node already. The caller releases it. */
  nodeProgram: Program | undefined;
}

/** For a project whose declarations others read. They go where its tsconfig says. */
export const REFERENCE_OPTIONS = {
  declaration: true,
  declarationMap: true,
  mapRoot: null,
  sourceRoot: null,
  emitDeclarationOnly: true,
  noEmit: false,
  noEmitOnError: false,
};

export class ProfilePrograms {
  readonly #compiler: Compiler;
  readonly #ordered: readonly Tsconfig[];
  readonly #packages = new PackageFinder();
  readonly #settings: Settings;
  readonly #folded: FoldedSources;
  readonly #declarations = new ReferenceDeclarations();
  /** The projects in which some file has no declarations, because of an error. */
  readonly #incomplete = new Set<Tsconfig>();

  /** `tsconfigs` holds every project that one of them refers to. */
  constructor(compiler: Compiler, tsconfigs: readonly Tsconfig[], settings: Settings, folded: FoldedSources) {
    this.#compiler = compiler;
    this.#ordered = inBuildOrder(tsconfigs, tsconfigs);
    this.#settings = settings;
    this.#folded = folded;
    validateEntries(tsconfigs, settings);
  }

  readonly referencesOf = remembered((tsconfig: Tsconfig) => referencedProjects(tsconfig, this.#ordered));

  /** The projects whose declarations one can read. */
  readonly #providersOf = remembered((tsconfig: Tsconfig): Set<Tsconfig> => {
    const earlier = this.#ordered.slice(0, this.#ordered.indexOf(tsconfig));
    const packages = earlier.filter((each) => dependsOnPackageOf(tsconfig, each, this.#packages));
    return new Set(
      [...this.referencesOf(tsconfig), ...packages].flatMap((each) => [each, ...this.#providersOf(each)]),
    );
  });

  /** The files that a project takes from its references. They are checked there. */
  readonly #borrowedBy = remembered(
    (tsconfig: Tsconfig) => new Set(this.referencesOf(tsconfig).flatMap(({ fileNames }) => fileNames)),
  );

  /** A request for each project that is part of the profile, in the order to open them. */
  async requests(): Promise<ProgramRequest[]> {
    const { entry, exclude } = this.#settings.profile;
    const imported = new Set<string>();
    const requests: ProgramRequest[] = [];
    for (const tsconfig of this.#ordered.toReversed()) {
      // A file that is left out is part of the build after all when another project imports it.
      const wanted = tsconfig.fileNames.filter((file) => imported.has(file));
      if (wanted.length === 0 && startFilesOf(tsconfig, this.#settings).length === 0) continue;
      const own = profileRequest(tsconfig, this.#settings, this.#folded, {});
      const request = { ...own, rootFiles: [...new Set([...own.rootFiles, ...wanted])] };
      requests.unshift(request);
      if (tsconfig.references.length === 0 || (!entry && !exclude)) continue;
      // This program reads its references from their sources, and so tells which of them it needs.
      const options = { ...request.options, disableSourceOfProjectReferenceRedirect: false };
      const program = await this.#compiler.open({ ...request, options, added: this.#declarations });
      for (const file of program.files) imported.add(file);
      await program.release();
    }
    return requests;
  }

  /** Whether one of `requests` reads the declarations of `tsconfig`. */
  isReferenced(tsconfig: Tsconfig, requests: readonly ProgramRequest[]): boolean {
    return requests.some((request) => this.#providersOf(request.tsconfig).has(tsconfig));
  }

  /** Call `emitForOthers` for its references first. */
  async open(plain: ProgramRequest): Promise<OpenedProject> {
    const { tsconfig } = plain;
    const usesDeclarations = this.#providersOf(tsconfig).size > 0 && !this.#readsSources(tsconfig);
    const request = usesDeclarations ? this.#declarations.applyTo(plain) : plain;
    let program = await this.#openListed(request);
    const borrowed = this.#borrowedBy(tsconfig);
    const loaded = program.files.filter((file) => !usesDeclarations || !this.#declarations.hasFile(file));
    const files = loaded.filter((file) => this.#folded.sources.isChecked(file) && !borrowed.has(file));

    const callers = files.filter((file) => this.#folded.hasBuildTimeCode(file));
    const inNode = callers.length > 0 && nodeRequest(request, program.files);
    const placed = (each: Program): Program =>
      usesDeclarations ? this.#declarations.withErrorsInSources(each, this.#folded.sources) : each;
    if (!inNode) return { program: placed(program), files, loaded, nodeProgram: undefined };
    const rootFiles = [
      ...new Set([...callers, ...globalDeclarationsOf(tsconfig, this.#settings, this.#folded)]),
    ];
    const nodeOnly = { ...inNode, rootFiles };
    const nodeProgram = await this.#openListed(nodeOnly);
    let types = await differingResults(callers, this.#folded, program, nodeProgram);
    if (!loadsTypes(program.files, "node"))
      types = await withoutNodeNames(types, nodeOnly, this.#folded, (each) => this.#openListed(each));
    if (types.size > 0) {
      const outdated = program;
      program = await this.#openListed(withResultTypes(request, types, this.#folded));
      program = withoutAppendedErrors(program, types, this.#folded);
      await outdated.release();
    }
    return { program: placed(program), files, loaded, nodeProgram };
  }

  /** Keeps the declarations of the program that was opened last, with `REFERENCE_OPTIONS`. Returns its errors. */
  async emitForOthers(tsconfig: Tsconfig, program: Program): Promise<CompilerDiagnostic[]> {
    if (this.#readsSources(tsconfig)) return [];
    const { files, diagnostics } = await program.emit();
    this.#declarations.add(files);
    if (diagnostics.length > 0) this.#incomplete.add(tsconfig);
    return diagnostics;
  }

  /** A missing declaration file would bring an error to each of its importers, so the sources stand in. */
  #readsSources(tsconfig: Tsconfig): boolean {
    return this.referencesOf(tsconfig).some((each) => this.#incomplete.has(each));
  }

  /** A composite project must list every file that it imports, and so also those that a profile leaves out. */
  async #openListed(request: ProgramRequest): Promise<Program> {
    const program = await this.#compiler.open(request);
    if (!request.tsconfig.options.composite) return program;
    const reached = new Set(program.files);
    const rootFiles = request.tsconfig.fileNames.filter((file) => reached.has(file));
    if (rootFiles.length <= request.rootFiles.length) return program;
    const listed = await this.#compiler.open({ ...request, rootFiles });
    await program.release();
    return listed;
  }
}
