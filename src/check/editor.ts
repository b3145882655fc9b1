// Gives an editor what `check --profile` reports, for one file at a time.
// With TypeScript 7, every method must run under `withAnswers`.
import path from "node:path";
import type { Compiler, Program, ProgramRequest } from "../compiler/compiler.ts";
import { profileRequest } from "../compiler/profile-request.ts";
import { FoldedSources, Sources, type Unsaved } from "../compiler/sources.ts";
import { applyRuleLevels } from "../config/rules.ts";
import type { Settings } from "../config/settings.ts";
import type { BuildFile, CompilerError } from "../imports/build-file.ts";
import { importFindingsOf } from "../imports/index.ts";
import { ImportMemory, ImportProject, type ImportBuild } from "../imports/project.ts";
import type { ReportedImportFinding } from "../imports/rule.ts";
import { ModuleCache } from "../modules/module-cache.ts";
import { isError, type Diagnostic } from "../source/diagnostic.ts";
import { remembered } from "../source/remembered.ts";
import { withSymbolAdvice } from "./advice.ts";
import { answered } from "./answers.ts";
import type { Build } from "./build.ts";
import { ErrorFilter } from "./filter-errors.ts";
import { Scripts } from "./guards/scripts.ts";
import { isFromCompiler } from "./merge.ts";

export interface EditedProject {
  compiler: Pick<Compiler, "open" | "readTsconfig">;
  typescriptVersion: string;
  tsconfig: string;
  /** Every profile, the one to report on first. */
  profiles: readonly Settings[];
  /** The text as written, not folded, of each file that the editor holds. */
  unsaved: Unsaved;
  /** The editor's own up-to-date program for that profile, if it has one to lend. */
  program?: (() => Program) | undefined;
}

/** A profile's program as it was when its list of files last changed. */
export interface ProgramOutline {
  request: ProgramRequest;
  program: Program;
  /** The user's scripts in it. */
  files: ReadonlySet<string>;
  kindOfGlobal: Build["kindOfGlobal"];
}

export interface FileReport {
  /** Whether one of the compiler's errors counts. */
  keeps(error: CompilerError): boolean;
  /** Whether the file's directives are wrong, so that no error in its folded text counts. */
  isMisfolded: boolean;
  /** What typefold adds. `end` is an offset. */
  diagnostics: (Diagnostic & { end?: number | undefined })[];
  /** These carry the fixes. */
  importFindings: ReportedImportFinding[];
}

/** What is known until any text changes. */
class Revision {
  readonly sources: Sources;
  readonly scripts = new Scripts();
  readonly reports = new Map<string, FileReport>();
  readonly foldedFor = remembered(({ symbols }: Settings) => new FoldedSources(this.sources, symbols));

  constructor({ tsconfig, unsaved }: EditedProject) {
    this.sources = new Sources(path.dirname(tsconfig), unsaved);
  }
}

/** Make a new one when the configuration, a tsconfig, a manifest or the set of files on disk changes. */
export class FileChecker {
  readonly #project: EditedProject;
  readonly #memory: ImportMemory;
  readonly #readTsconfig = answered((file: string) => this.#project.compiler.readTsconfig(file));
  #revision: Revision;
  readonly #opened: (Program | Promise<Program>)[] = [];
  #outlines = this.#newOutlines();

  constructor(project: EditedProject, cache: ModuleCache = new ModuleCache()) {
    this.#project = project;
    this.#memory = new ImportMemory(project.typescriptVersion, cache);
    this.#revision = new Revision(project);
  }

  /** Call it after each edit. */
  forgetTexts(): void {
    this.#revision = new Revision(this.#project);
  }

  /** Call it too after an edit that may change which files the programs load, or their globals. */
  forgetPrograms(): void {
    // A compiler that has died has nothing left to free.
    for (const program of this.#opened.splice(0))
      Promise.resolve(program)
        .then((each) => each.release())
        .catch(() => {});
    this.#outlines = this.#newOutlines();
  }

  outlineOf(settings: Settings): ProgramOutline {
    return this.#outlines(settings);
  }

  /** A file for the import rules: first as the checked profile sees it, then as the others do. */
  versionsOf(file: string, errors: readonly CompilerError[] = []): BuildFile[] {
    const [settings, ...others] = this.#project.profiles;
    const { files, program } = this.outlineOf(settings!);
    const build: ImportBuild = {
      settings: settings!,
      tsconfig: this.#project.tsconfig,
      folded: this.#revision.foldedFor(settings!),
      files,
      programFiles: program.files,
      errors: errors.map((error) => ({ ...error, file })),
    };
    const versions = new ImportProject({ builds: [build], others }, this.#memory).versionsOf(file);
    return versions[0]?.build.isReported ? versions : [];
  }

  /** `errors` are the compiler's, for the file's folded text. */
  report(file: string, errors: readonly CompilerError[]): FileReport {
    const { reports } = this.#revision;
    const key = JSON.stringify([file, errors.map(({ offset, code }) => [offset, code])]);
    if (!reports.has(key)) reports.set(key, this.#report(file, errors));
    return reports.get(key)!;
  }

  #report(file: string, errors: readonly CompilerError[]): FileReport {
    const { sources, scripts } = this.#revision;
    const builds = this.#project.profiles.map((settings) => this.#buildOf(settings));
    const own = builds[0]!;
    const { rules = {} } = own.settings.config;
    const filter = new ErrorFilter(builds, scripts);
    const kept = errors.filter(({ offset }) => filter.keeps(own, file, offset));
    const importFindings = importFindingsOf(this.versionsOf(file, kept), rules);
    const added = importFindings
      .map((finding) => ({ finding, diagnostic: { ...sources.locate(finding, file), end: finding.end } }))
      .filter(({ diagnostic }) => !isFromCompiler(diagnostic));
    // A mere warning must not hide the compiler's error.
    const isReplaced = ({ offset, code }: CompilerError): boolean =>
      added.some(
        ({ finding, diagnostic }) =>
          isError(diagnostic) && finding.offset === offset && finding.replaces?.includes(code),
      );
    const shown = new Set(kept.filter((error) => !isReplaced(error)).map(keyOf));
    return {
      keeps: (error) => shown.has(keyOf(error)),
      isMisfolded: filter.isMisfolded(own, file),
      diagnostics: [
        ...applyRuleLevels(filter.diagnosticsOf(own, file).map(withSymbolAdvice), rules),
        ...added.map(({ diagnostic }) => diagnostic),
      ],
      importFindings,
    };
  }

  /** Another profile's program is opened only once a guard asks about it. */
  #buildOf(settings: Settings): Build {
    return {
      settings,
      tsconfig: this.#project.tsconfig,
      folded: this.#revision.foldedFor(settings),
      checks: (file) => this.outlineOf(settings).files.has(file),
      kindOfGlobal: (name) => this.outlineOf(settings).kindOfGlobal(name),
    };
  }

  #newOutlines(): (settings: Settings) => ProgramOutline {
    const requestOf = remembered((settings: Settings) => {
      const tsconfig = this.#readTsconfig(this.#project.tsconfig);
      return profileRequest(tsconfig, settings, this.#revision.foldedFor(settings), {});
    });
    const programOf = answered((settings: Settings) => {
      const { program, profiles, compiler } = this.#project;
      if (program && settings === profiles[0]) return program();
      this.#opened.push(compiler.open(requestOf(settings)));
      return this.#opened.at(-1)!;
    });
    return remembered((settings: Settings) => {
      const program = programOf(settings);
      return {
        get request() {
          return requestOf(settings);
        },
        program,
        files: new Set(program.files.filter((file) => this.#revision.sources.isOwn(file))),
        kindOfGlobal: answered((name: string) => program.kindOfGlobal(name)),
      };
    });
  }
}

const keyOf = ({ offset, code }: CompilerError): string => `${offset} ${code}`;
