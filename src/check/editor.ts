// `check`'s verdicts on one profile, for an editor that has a program of its own and cannot wait.
import path from "node:path";
import type { ClassicCompiler } from "../compiler/classic/compiler.ts";
import type { ClassicProgram } from "../compiler/classic/program.ts";
import { exclusionOf, profileOptions, profileRequest } from "../compiler/profile-request.ts";
import { FoldedSources, Sources, type Unsaved } from "../compiler/sources.ts";
import type { LoadedConfig } from "../config/load.ts";
import { applyRuleLevels } from "../config/rules.ts";
import { profileNames, resolveSettings, type Settings } from "../config/settings.ts";
import type { Diagnostic } from "../source/diagnostic.ts";
import { remembered } from "../source/remembered.ts";
import type { Build } from "./build.ts";
import { ErrorFilter } from "./filter-errors.ts";

export interface EditedProject {
  tsconfig: string;
  loaded: LoadedConfig;
  /** The default is the configuration's first. */
  profile: string | undefined;
  /** The text as written, not folded, of each file that the editor holds. */
  unsaved: Unsaved;
}

/** These hold until a file changes. */
export interface FileDiagnostics {
  folded: FoldedSources;
  /** Whether to show the syntax errors in a file. */
  keepsSyntaxErrors(file: string): boolean;
  /** Whether to show a type error. */
  keeps(file: string, offset: number): boolean;
  /** The faults of directives and markers, and unguarded globals. */
  diagnosticsOf(file: string): Diagnostic[];
}

/** Make a new one when the configuration or the declarations of globals change. */
export class ProfileChecker {
  readonly settings: Settings;
  readonly #compiler: ClassicCompiler;
  readonly #project: EditedProject;
  readonly #others: Settings[];
  readonly #exclusionOf = remembered(exclusionOf);

  constructor(compiler: ClassicCompiler, project: EditedProject) {
    const { loaded } = project;
    const names = profileNames(loaded.config);
    const { profile = names[0] } = project;
    this.#compiler = compiler;
    this.#project = project;
    this.settings = resolveSettings(loaded, { profile });
    this.#others = names
      .filter((name) => name !== profile)
      .map((name) => resolveSettings(loaded, { profile: name }));
  }

  /** The profile's `lib` and `types`, to lay over the project's options. */
  options(): ReturnType<ClassicCompiler["convertOptions"]> {
    const dir = path.dirname(this.#project.tsconfig);
    return this.#compiler.convertOptions(profileOptions(this.settings, dir), dir);
  }

  excludes(file: string): boolean {
    return this.#exclusionOf(this.settings)(file);
  }

  /** `program` is the editor's, made of the folded text with `options()` applied. */
  verdictsOn(program: Parameters<ClassicCompiler["adopt"]>[0]): FileDiagnostics {
    const sources = this.#currentSources();
    const adopted = this.#compiler.adopt(program);
    const own = this.#buildOf(this.settings, sources, () => adopted);
    const others = this.#others.map((settings) =>
      this.#buildOf(settings, sources, () => this.#programOf(settings)),
    );
    const judge = new ErrorFilter([own, ...others]);
    return {
      folded: own.folded,
      keepsSyntaxErrors: (file) => !judge.isMisfolded(own, file),
      keeps: (file, offset) => judge.keeps(own, file, offset),
      diagnosticsOf: (file) =>
        applyRuleLevels(judge.diagnosticsOf(own, file), this.settings.config.rules ?? {}),
    };
  }

  #currentSources(): Sources {
    return new Sources(path.dirname(this.#project.tsconfig), this.#project.unsaved);
  }

  /** Made only once a guard asks about that profile, and then kept: only its globals and its file list are used. */
  readonly #programOf = remembered((settings: Settings): ClassicProgram => {
    const folded = new FoldedSources(this.#currentSources(), settings.symbols);
    const tsconfig = this.#compiler.readTsconfig(this.#project.tsconfig);
    return this.#compiler.open(profileRequest(tsconfig, settings, folded, {}));
  });

  #buildOf(settings: Settings, sources: Sources, program: () => ClassicProgram): Build {
    return {
      settings,
      tsconfig: this.#project.tsconfig,
      folded: new FoldedSources(sources, settings.symbols),
      checks: (file) => !this.#exclusionOf(settings)(file) || program().files.includes(file),
      kindOfGlobal: remembered((name: string) => program().kindOfGlobal(name)),
    };
  }
}
