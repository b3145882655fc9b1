// Provides a language service that sees the project as one profile does.
import path from "node:path";
import type * as TS from "ts6";
import { ClassicCompiler } from "../../compiler/classic/compiler.ts";
import type { ProgramRequest, Tsconfig } from "../../compiler/compiler.ts";
import { profileRequest } from "../../compiler/profile-request.ts";
import { FoldedSources, Sources } from "../../compiler/sources.ts";
import type { Settings } from "../../config/settings.ts";
import { referencedTsconfig } from "../../resolution/tsconfig.ts";
import { FoldedFiles } from "./folded-files.ts";

/** What the project holds when no profile is laid over it. */
export interface PlainProject {
  ts: typeof TS;
  project: TS.server.Project;
  service: TS.LanguageService;
  options(): TS.CompilerOptions;
  rootFiles(): string[];
}

/** The tsconfig as tsserver has read it. */
export function tsconfigOf({ project, options, rootFiles }: PlainProject): Tsconfig {
  const file = project.getProjectName();
  const references = (project.getProjectReferences() ?? []).map((each) =>
    referencedTsconfig(file, each.path),
  );
  return { path: file, fileNames: rootFiles(), references, bases: [], options: options() };
}

export class TsserverView {
  /** Undefined for the view of the files as they are written. */
  readonly settings: Settings | undefined;
  readonly files: FoldedFiles;
  readonly #plain: PlainProject;
  #profiled: { base: TS.CompilerOptions; options: TS.CompilerOptions } | undefined;
  #roots: { key: string; files: string[] } | undefined;
  readonly #registry: TS.DocumentRegistry | undefined;
  #service: TS.LanguageService | undefined;

  /** With a registry, the view gets a service of its own when it is first asked. Without, it is the project's. */
  constructor(plain: PlainProject, settings: Settings | undefined, registry?: TS.DocumentRegistry) {
    this.settings = settings;
    this.files = new FoldedFiles(plain.project, settings?.symbols);
    this.#plain = plain;
    this.#registry = registry;
    // Throws if the compiler refuses the profile's options.
    this.options();
  }

  get service(): TS.LanguageService {
    if (!this.#registry) return this.#plain.service;
    return (this.#service ??= this.#plain.ts.createLanguageService(this.#host(), this.#registry));
  }

  options(): TS.CompilerOptions {
    const base = this.#plain.options();
    if (!this.settings) return base;
    if (this.#profiled?.base !== base) {
      const { options, tsconfig } = this.#request(this.settings);
      const overrides = new ClassicCompiler(this.#plain.ts).convertOptions(
        options,
        path.dirname(tsconfig.path),
      );
      // The compiler keeps the tsconfig's syntax tree in a property that a spread would miss.
      const copy: TS.CompilerOptions = Object.defineProperties({}, Object.getOwnPropertyDescriptors(base));
      this.#profiled = {
        base,
        options: Object.keys(overrides).length > 0 ? Object.assign(copy, overrides) : base,
      };
    }
    return this.#profiled.options;
  }

  rootFiles(): string[] {
    const all = this.#plain.rootFiles();
    if (!this.settings?.profile.entry && !this.settings?.profile.exclude) return all;
    const key = all.join("\n");
    if (this.#roots?.key !== key) this.#roots = { key, files: [...this.#request(this.settings).rootFiles] };
    return this.#roots.files;
  }

  /** Whether the file is part of this profile's build. An excluded file is, if another imports it. */
  readonly hasFile = (file: string): boolean => this.service.getProgram()?.getSourceFile(file) !== undefined;

  dispose(): void {
    this.#service?.dispose();
  }

  #request(settings: Settings): ProgramRequest {
    const tsconfig = tsconfigOf(this.#plain);
    const sources = new Sources(path.dirname(tsconfig.path), (file) => this.files.get(file)?.written);
    return profileRequest(tsconfig, settings, new FoldedSources(sources, settings.symbols), {});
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
