// Asks the compiler for the errors of one project in one profile, and keeps those that the profile answers for.
import type { CompilerDiagnostic, GlobalKind, Program, Tsconfig } from "../compiler/compiler.ts";
import { optionDiagnostics, sourceDiagnostics, type PlacedDiagnostic } from "../compiler/diagnostics.ts";
import type { OpenedProject } from "../compiler/profile-programs.ts";
import { componentLanguageOf, type FoldedSources } from "../compiler/sources.ts";
import type { Settings } from "../config/settings.ts";
import { withExactAssertions } from "./assertions/index.ts";
import type { Build } from "./build.ts";
import type { FileRoles } from "./file-roles.ts";

export interface CompiledBuild extends Build {
  /** The user's scripts and components that it checks. */
  files: ReadonlySet<string>;
  /** Every file that the compiler loaded. */
  programFiles: readonly string[];
  /** No guard excuses these. As with `tsc`, types are not checked while there are any. */
  syntaxErrors: PlacedDiagnostic[];
  /** Before guards are taken into account. */
  typeErrors: PlacedDiagnostic[];
  /** The same project as Node code. It has the errors in what runs only at build time, and this build has the rest. */
  buildTime?: CompiledBuild;
  runsAtBuildTime(file: string, offset: number): boolean;
}

export interface CheckedProfile {
  settings: Settings;
  folded: FoldedSources;
  roles: FileRoles;
  otherRoles: readonly FileRoles[];
  /** The one file to check, for an editor. The others are only read. */
  onlyFile: string | undefined;
}

/** A program, and the build that its answers go into. */
interface Part {
  program: Program;
  build: CompiledBuild;
  files: Set<string>;
  globals: Map<string, GlobalKind>;
}

/** Apart from the class, so that the build's functions keep no program alive. */
function newBuild(
  { settings, folded, roles }: CheckedProfile,
  tsconfig: string,
  programFiles: readonly string[],
): Omit<Part, "program"> {
  const files = new Set<string>();
  const globals = new Map<string, GlobalKind>();
  const build: CompiledBuild = {
    settings,
    tsconfig,
    folded,
    files,
    programFiles,
    syntaxErrors: [],
    typeErrors: [],
    checks: (file) => files.has(file),
    runsAtBuildTime: (file, offset) => roles.isBuildTime(file, offset),
    kindOfGlobal: (name) => globals.get(name),
  };
  return { build, files, globals };
}

const hasDeclarations = ({ options }: Tsconfig): boolean => Boolean(options.declaration || options.composite);

export async function typeErrorsOf(
  program: Program,
  tsconfig: Tsconfig,
  files: readonly string[] | undefined,
): Promise<CompilerDiagnostic[]> {
  const types = await program.typeDiagnostics(files);
  return hasDeclarations(tsconfig) ? [...types, ...(await program.declarationDiagnostics(files))] : types;
}

export class ProjectCheck {
  readonly build: CompiledBuild;
  readonly #profile: CheckedProfile;
  readonly #tsconfig: Tsconfig;
  readonly #candidates: readonly string[];
  readonly #borrowed: ReadonlySet<string>;
  readonly #own: Part;
  readonly #inNode: Part | undefined;

  /** `borrowed` are the files that its references check. */
  constructor(
    profile: CheckedProfile,
    tsconfig: Tsconfig,
    project: OpenedProject,
    borrowed: readonly string[],
  ) {
    const { program, nodeProgram, files, loaded } = project;
    this.#profile = profile;
    this.#tsconfig = tsconfig;
    this.#candidates = files;
    this.#borrowed = new Set(borrowed);
    this.#own = { program, ...newBuild(profile, tsconfig.path, [...new Set([...loaded, ...borrowed])]) };
    this.#inNode = nodeProgram && {
      program: nodeProgram,
      ...newBuild(profile, tsconfig.path, nodeProgram.files),
    };
    this.build = this.#own.build;
    if (this.#inNode) this.build.buildTime = this.#inNode.build;
  }

  /** Throws for an error in the tsconfig, or in the profile's options. */
  async validateOptions(): Promise<void> {
    const { settings, folded } = this.#profile;
    this.build.typeErrors = await optionDiagnostics(
      this.#own.program,
      this.#tsconfig,
      settings,
      folded.sources,
    );
  }

  /** Fills in the build's `files`. This can take long, so it is best done while the compiler works. */
  chooseFiles(): void {
    const { folded, roles } = this.#profile;
    for (const file of this.#candidates) if (this.#reportsOn(file)) this.#own.files.add(file);
    for (const file of this.#inNode?.program.files ?? []) {
      if (this.build.checks(file) && (folded.hasBuildTimeCode(file) || roles.roleOf(file) === "build-time"))
        this.#inNode!.files.add(file);
    }
  }

  /** Finds the syntax and type errors. `chosen` resolves once `chooseFiles` has run. */
  async diagnose(chosen: Promise<unknown>): Promise<void> {
    await this.#diagnose(this.#own, chosen);
    if (this.#inNode && this.build.syntaxErrors.length === 0) await this.#diagnose(this.#inNode, chosen);
  }

  /** Adds the errors of writing declarations. Call `diagnose` first. */
  async diagnoseDeclarations(): Promise<void> {
    if (!hasDeclarations(this.#tsconfig)) return;
    for (const part of this.#parts) {
      if (part.build.syntaxErrors.length > 0) return;
      const files = this.#filesToAsk(part) ?? this.#withoutUnreported(part.program.files);
      this.#addErrors(part, this.#placed(await part.program.declarationDiagnostics(files)));
    }
  }

  async lookUpGlobals(names: Iterable<string>): Promise<void> {
    for (const { program, globals } of this.#parts)
      await Promise.all([...names].map(async (name) => globals.set(name, await program.kindOfGlobal(name))));
  }

  async release(): Promise<void> {
    for (const { program } of this.#parts) await program.release();
  }

  get #parts(): Part[] {
    return this.#inNode ? [this.#own, this.#inNode] : [this.#own];
  }

  #reportsOn(file: string): boolean {
    const { folded, roles, otherRoles, onlyFile = file } = this.#profile;
    // A reference's component is generated again here, with this project's options.
    if (file !== onlyFile || (this.#borrowed.has(file) && componentLanguageOf(file))) return false;
    return !folded.sources.isChecked(file) || roles.checks(file, otherRoles);
  }

  /** Undefined stands for every file. */
  #filesToAsk(part: Part): string[] | undefined {
    const { onlyFile } = this.#profile;
    if (part === this.#inNode) return [...part.files];
    return onlyFile === undefined ? undefined : this.#candidates.filter((file) => file === onlyFile);
  }

  /** Undefined if every file is reported on. */
  #withoutUnreported(files: readonly string[]): string[] | undefined {
    const reported = files.filter((file) => this.#reportsOn(file));
    return reported.length < files.length ? reported : undefined;
  }

  /** Whether the code at an offset is this part's to check, and not the other's. */
  #covers(part: Part, file: string, offset: number): boolean {
    return !this.#inNode || this.#profile.roles.isBuildTime(file, offset) === (part === this.#inNode);
  }

  #placed(diagnostics: readonly CompilerDiagnostic[]): PlacedDiagnostic[] {
    const { settings, folded } = this.#profile;
    return sourceDiagnostics(diagnostics, this.#tsconfig, settings, folded.sources);
  }

  #addErrors(part: Part, errors: readonly PlacedDiagnostic[]): void {
    part.build.typeErrors.push(
      ...errors.filter(({ file, offset }) => this.#reportsOn(file) && this.#covers(part, file, offset)),
    );
  }

  async #diagnose(part: Part, chosen: Promise<unknown>): Promise<void> {
    const { program, build } = part;
    const syntaxErrors = this.#placed(await program.syntaxDiagnostics());
    if (syntaxErrors.length > 0) await chosen;
    build.syntaxErrors = syntaxErrors.filter(({ file }) => this.#reportsOn(file));
    if (build.syntaxErrors.length > 0) return;
    const compiled = this.#placed(await program.typeDiagnostics(this.#filesToAsk(part)));
    await chosen;
    const { errors, findings } = await withExactAssertions(program, build, build.files, compiled);
    build.assertions = new Map(
      [...findings].map(([file, found]) => [
        file,
        found.filter(({ offset }) => this.#covers(part, file, offset)),
      ]),
    );
    this.#addErrors(part, errors);
  }
}
