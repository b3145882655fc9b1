// Provides a language service that sees the project as one profile does.
import path from "node:path";
import type * as TS from "ts6";
import { ClassicCompiler } from "../../compiler/classic/compiler.ts";
import { exclusionOf, profileOptions } from "../../compiler/profile-request.ts";
import type { Settings } from "../../config/settings.ts";
import { FoldedFiles } from "./folded-files.ts";

/** What the project holds when no profile is laid over it. */
export interface PlainProject {
  ts: typeof TS;
  project: TS.server.Project;
  service: TS.LanguageService;
  options(): TS.CompilerOptions;
  rootFiles(): string[];
}

export class TsserverView {
  /** Undefined for the view of the files as they are written. */
  readonly settings: Settings | undefined;
  readonly files: FoldedFiles;
  readonly excludes: (file: string) => boolean;
  readonly #plain: PlainProject;
  readonly #overrides: TS.CompilerOptions;
  readonly #options = new WeakMap<TS.CompilerOptions, TS.CompilerOptions>();
  readonly #registry: TS.DocumentRegistry | undefined;
  #service: TS.LanguageService | undefined;

  /** With a registry, the view gets a service of its own when it is first asked. Without, it is the project's. */
  constructor(plain: PlainProject, settings: Settings | undefined, registry?: TS.DocumentRegistry) {
    const dir = path.dirname(plain.project.getProjectName());
    this.settings = settings;
    this.files = new FoldedFiles(plain.project, settings?.symbols);
    this.excludes = settings ? exclusionOf(settings) : () => false;
    this.#plain = plain;
    this.#overrides = settings
      ? new ClassicCompiler(plain.ts).convertOptions(profileOptions(settings, dir), dir)
      : {};
    this.#registry = registry;
  }

  get service(): TS.LanguageService {
    if (!this.#registry) return this.#plain.service;
    return (this.#service ??= this.#plain.ts.createLanguageService(this.#host(), this.#registry));
  }

  options(): TS.CompilerOptions {
    const base = this.#plain.options();
    if (Object.keys(this.#overrides).length === 0) return base;
    if (!this.#options.has(base)) {
      // The compiler keeps the tsconfig's syntax tree in a property that a spread would miss.
      const copy: TS.CompilerOptions = Object.defineProperties({}, Object.getOwnPropertyDescriptors(base));
      this.#options.set(base, Object.assign(copy, this.#overrides));
    }
    return this.#options.get(base)!;
  }

  rootFiles(): string[] {
    return this.#plain.rootFiles().filter((file) => !this.excludes(file));
  }

  /** Whether the file is part of this profile's build. An excluded file is, if another imports it. */
  readonly hasFile = (file: string): boolean => this.service.getProgram()?.getSourceFile(file) !== undefined;

  dispose(): void {
    this.#service?.dispose();
  }

  #host(): TS.LanguageServiceHost {
    const { ts, project } = this.#plain;
    const { host } = project.projectService;
    const getScriptSnapshot = (file: string): TS.IScriptSnapshot | undefined => {
      const folded = this.files.get(file);
      const text = folded?.written ?? host.readFile(file);
      return folded?.snapshot ?? (text === undefined ? undefined : ts.ScriptSnapshot.fromString(text));
    };
    const serviceHost = {
      getScriptSnapshot,
      getScriptVersion: (file: string) => this.files.get(file)?.version ?? "",
      getCompilationSettings: () => this.options(),
      getScriptFileNames: () => this.rootFiles(),
      getProjectVersion: () => project.getProjectVersion(),
      getProjectReferences: () => project.getProjectReferences(),
      useSourceOfProjectReferenceRedirect: () => true,
      getCancellationToken: () => project.getCancellationToken(),
      getCurrentDirectory: () => project.getCurrentDirectory(),
      getDefaultLibFileName: () => project.getDefaultLibFileName(),
      getNewLine: () => project.getNewLine(),
      useCaseSensitiveFileNames: () => host.useCaseSensitiveFileNames,
      readFile: (file: string) => host.readFile(file),
      fileExists: (file: string) => host.fileExists(file),
      directoryExists: (dir: string) => host.directoryExists(dir),
      getDirectories: (dir: string) => host.getDirectories(dir),
      readDirectory: host.readDirectory.bind(host),
      realpath: (file: string) => host.realpath?.(file) ?? file,
    };
    return serviceHost;
  }
}
