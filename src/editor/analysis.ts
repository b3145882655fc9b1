// What typefold knows about one view's program. Each part is kept for as long as it stays true.
import path from "node:path";
import type * as TS from "ts6";
import { ProfileChecker, type FileDiagnostics } from "../check/editor.ts";
import { ClassicCompiler } from "../compiler/classic/compiler.ts";
import { FoldedSources, Sources } from "../compiler/sources.ts";
import type { Settings } from "../config/settings.ts";
import type { BuildFile } from "../imports/build-file.ts";
import { ImportMemory, ImportProject, type ImportBuild } from "../imports/project.ts";
import { isDeclarationFile } from "../resolution/extensions.ts";
import { scanImports } from "../modules/import-scan.ts";
import { ModuleCache } from "../modules/module-cache.ts";
import { foldersUpFrom } from "../source/paths.ts";
import { FileStamps } from "./file-stamps.ts";
import { Suggestions } from "./suggestions.ts";
import type { PlainProject, View } from "./view.ts";

export class Analysis {
  readonly #plain: PlainProject;
  readonly #view: View;
  readonly #profiles: readonly Settings[];
  readonly #tsconfig: string;
  readonly #cache = new ModuleCache();
  #program: TS.Program | undefined;
  #texts = new Map<string, string>();
  #installed: FileStamps | undefined;
  #memory: ImportMemory | undefined;
  #judge: ProfileChecker | undefined;
  #verdicts: FileDiagnostics | undefined;
  #suggestions: { file: string; imports: string; list: Suggestions } | undefined;

  constructor(plain: PlainProject, view: View, profiles: readonly Settings[]) {
    this.#plain = plain;
    this.#view = view;
    this.#profiles = profiles;
    this.#tsconfig = plain.project.getProjectName();
  }

  get verdicts(): FileDiagnostics {
    const program = this.#catchUp();
    const settings = this.#view.settings!;
    this.#judge ??= new ProfileChecker(new ClassicCompiler(this.#plain.ts), {
      tsconfig: this.#tsconfig,
      loaded: settings,
      profile: settings.profileName,
      unsaved: this.#written,
    });
    return (this.#verdicts ??= this.#judge.verdictsOn(program));
  }

  /** A file for the import rules: first as this view sees it, then as the other profiles do. */
  versionsOf(file: string, errors: ImportBuild["errors"] = []): BuildFile[] {
    const program = this.#catchUp();
    const { settings } = this.#view;
    if (!settings) return [];
    const build: ImportBuild = {
      settings,
      tsconfig: this.#tsconfig,
      folded: new FoldedSources(new Sources(path.dirname(this.#tsconfig), this.#written), settings.symbols),
      files: new Set(this.#texts.keys()),
      programFiles: program.getSourceFiles().map(({ fileName }) => fileName),
      errors,
    };
    const others = this.#profiles.filter((each) => each !== settings);
    this.#memory ??= new ImportMemory(this.#plain.ts.version, this.#cache);
    const versions = new ImportProject({ builds: [build], others }, this.#memory).versionsOf(file);
    return versions[0]?.build.isReported ? versions : [];
  }

  /** What `file` could import. Typing in it changes that only through its own imports. */
  suggestionsFor(file: string): Suggestions | undefined {
    this.#catchUp();
    const imports = scanImports(this.#texts.get(file) ?? "")
      .map(({ specifier }) => specifier)
      .join("\n");
    if (this.#suggestions?.file !== file || this.#suggestions.imports !== imports) {
      const [version] = this.versionsOf(file);
      this.#suggestions = version && { file, imports, list: new Suggestions(version) };
    }
    return this.#suggestions?.list;
  }

  readonly #written = (file: string): string | undefined => this.#view.files.get(file)?.written;

  /** Forgets what the changes since the last call have made untrue. */
  #catchUp(): TS.Program {
    const program = this.#view.service.getProgram()!;
    const previous = this.#program;
    let isReshaped = this.#installed?.isStale ?? true;
    if (program !== previous) {
      const own = program.getSourceFiles().filter(({ fileName }) => this.#view.files.isOwn(fileName));
      const changed = own.filter(({ fileName, text }) => this.#texts.get(fileName) !== text);
      isReshaped ||=
        program.getCompilerOptions() !== previous?.getCompilerOptions() ||
        own.length !== this.#texts.size ||
        changed.some(({ fileName }) => !this.#texts.has(fileName));
      if (changed.some(({ fileName }) => fileName !== this.#suggestions?.file)) this.#suggestions = undefined;
      if (
        changed.some(({ fileName, text }) => isDeclarationFile(fileName) || text.includes("declare global"))
      )
        this.#judge = undefined;
      this.#texts = new Map(own.map(({ fileName, text }) => [fileName, text]));
      this.#program = program;
      this.#verdicts = undefined;
    }
    if (isReshaped) {
      const folders = [...foldersUpFrom(path.dirname(this.#tsconfig))];
      const marks = folders.flatMap((dir) => [
        path.join(dir, "package.json"),
        path.join(dir, "node_modules"),
      ]);
      this.#installed = new FileStamps(marks);
      this.#memory = this.#judge = this.#verdicts = this.#suggestions = undefined;
    }
    return program;
  }
}
