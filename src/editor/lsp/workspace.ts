// Follows the client's documents, the disk and the configuration, and tells how each profile sees a file.
import fs from "node:fs";
import path from "node:path";
import type * as Lsp from "vscode-languageserver-protocol";
import type { Installation } from "../../compiler/installation.ts";
import { Sources } from "../../compiler/sources.ts";
import { isScript, languageOf } from "../../conditionals/languages.ts";
import type { Settings } from "../../config/settings.ts";
import { ModuleCache } from "../../modules/module-cache.ts";
import { TypefoldError } from "../../source/errors.ts";
import { foldersUpFrom, isInNodeModules, isInside, relativePath } from "../../source/paths.ts";
import { remembered } from "../../source/remembered.ts";
import { isFile } from "../../source/text-file.ts";
import { readProfileConfig, type EditorChoice, type ProfileConfig } from "../profile-config.ts";
import { fileOf, type Documents } from "./documents.ts";
import { Projects } from "./projects.ts";

export interface WorkspaceListener {
  onTextChanged(file: string): void;
  /** Comes before the configuration is read again. */
  onConfigChange(): void;
  /** Anything may have changed. */
  onReload(): void;
  onProblem(error: unknown, outcome?: string): void;
}

export class Workspace {
  readonly root: string;
  readonly documents: Documents;
  /** Whether a file is one of the user's scripts. */
  readonly isOwn: (file: string) => boolean;
  /** Grows with every change. */
  revision = 0;
  projects: Projects;
  listener: WorkspaceListener | undefined;
  /** When the projects were last forgotten. */
  loadedAt: number = Date.now();
  readonly #installation: Installation;
  readonly #cache = new ModuleCache();
  readonly #configs = new Map<string, ProfileConfig>();
  #choice: EditorChoice;

  constructor(installation: Installation, root: string, documents: Documents, choice: EditorChoice) {
    const sources = new Sources(root);
    this.root = root;
    this.documents = documents;
    this.isOwn = remembered((file: string) => path.isAbsolute(file) && sources.isOwn(file));
    this.#installation = installation;
    this.#choice = choice;
    this.projects = this.#newProjects();
  }

  /** The configuration that applies in a folder. */
  configAt(dir: string): ProfileConfig {
    const folder = this.#configFolderOf(dir);
    if (!this.#configs.has(folder)) this.#readConfig(folder);
    return this.#configs.get(folder)!;
  }

  /** The chosen one first. It must run under `withAnswers`. */
  profilesFor(file: string): readonly Settings[] {
    return (this.projects.projectOf(file) ?? this.configAt(path.dirname(file))).profiles;
  }

  get configs(): ProfileConfig[] {
    return [...this.#configs.values()];
  }

  switchProfile(profile: string): void {
    this.#choice = { ...this.#choice, profile };
    for (const folder of this.#configs.keys()) this.#readConfig(folder);
    this.reload();
  }

  /** Catches up with saved configurations, tsconfigs and manifests. */
  refresh(): void {
    const stale = [...this.#configs].filter(([, config]) => config.isStale());
    if (stale.length > 0) this.listener?.onConfigChange();
    for (const [folder] of stale) this.#readConfig(folder);
    if (stale.length > 0 || this.projects.isStale) this.reload();
  }

  reload(): void {
    this.projects.close();
    this.documents.forgetDisk();
    this.projects = this.#newProjects();
    this.loadedAt = Date.now();
    this.revision++;
    this.listener?.onReload();
  }

  /** Runs `work` again if the projects were reloaded under it, or if a compiler's process may have died. */
  async retrying<Result>(work: () => Promise<Result>): Promise<Result> {
    for (let hasRestarted = false; ;) {
      const { projects } = this;
      try {
        return await work();
      } catch (error) {
        if (projects !== this.projects) continue;
        if (hasRestarted || !(error instanceof TypefoldError)) throw error;
        hasRestarted = true;
        projects.close();
        this.projects = this.#newProjects();
      }
    }
  }

  open(document: Lsp.TextDocumentItem): void {
    const file = fileOf(document.uri);
    // The news that it was created may come later, or never.
    const isNew =
      this.isOwn(file) &&
      this.projects.known.size > 0 &&
      !this.isLoaded(file) &&
      isFile(file) &&
      fs.statSync(file).ctimeMs >= this.loadedAt;
    this.#edit(file, () => this.documents.open(document));
    if (isNew) this.reload();
  }

  change(params: Lsp.DidChangeTextDocumentParams): void {
    this.#edit(fileOf(params.textDocument.uri), () => this.documents.change(params));
  }

  close(uri: string): void {
    const file = fileOf(uri);
    this.#edit(file, () => {
      this.documents.opened.delete(file);
      this.documents.forgetDisk(file);
    });
  }

  /** Takes files and folders that have changed, appeared or gone on disk. */
  noteOnDisk(paths: readonly string[]): void {
    const folders = this.folders;
    let isReshaped = false;
    for (const file of paths) {
      const exists = fs.existsSync(file);
      if (this.isLoaded(file) || folders.has(file)) isReshaped ||= !exists;
      else isReshaped ||= exists && this.#mayJoinProgram(file, folders);
      if (this.documents.knownTextOf(file) === undefined) this.documents.forgetDisk(file);
      else if (!this.documents.opened.has(file)) this.#edit(file, () => this.documents.forgetDisk(file));
    }
    if (isReshaped) this.reload();
    else this.refresh();
  }

  /** The folders that hold the projects' files. */
  get folders(): Set<string> {
    const folders = new Set([this.root]);
    for (const { tsconfig } of this.projects.known.values()) {
      for (const file of [tsconfig.path, ...tsconfig.fileNames]) {
        for (const folder of foldersUpFrom(path.dirname(file))) {
          if (folders.has(folder)) break;
          folders.add(folder);
          if (!isInside(this.root, folder)) break;
        }
      }
    }
    for (const file of this.documents.filesRead) if (this.isOwn(file)) folders.add(path.dirname(file));
    return folders;
  }

  isLoaded(file: string): boolean {
    return (
      this.documents.knownTextOf(file) !== undefined ||
      [...this.projects.known.values()].some(({ listed }) => listed.has(file))
    );
  }

  /** Leaves out the output that a dev server keeps writing to a folder such as `.next`. */
  #mayJoinProgram(file: string, folders: ReadonlySet<string>): boolean {
    const isTucked = /(?:^|\/)\.[^./]/.test(relativePath(this.root, file)) || isInNodeModules(`${file}/`);
    if (isTucked && !folders.has(path.dirname(file))) return false;
    return (
      isScript(languageOf(file)) || /\/[jt]sconfig[^/]*\.json$/.test(file) || (!isTucked && !isFile(file))
    );
  }

  #edit(file: string, change: () => void): void {
    const before = this.documents.textOf(file);
    change();
    const after = this.documents.textOf(file);
    if (before !== after) {
      this.revision++;
      for (const { analyses } of this.projects.known.values())
        for (const analysis of analyses) analysis.noteEdit(file, before ?? "", after ?? "");
    }
    this.listener?.onTextChanged(file);
  }

  /** As with `check`, the search for a configuration starts beside a tsconfig. */
  readonly #configFolderOf = remembered((dir: string): string => {
    const marks = ["tsconfig.json", "jsconfig.json", "package.json"];
    const isMarked = (folder: string): boolean =>
      folder === this.root || marks.some((name) => isFile(path.join(folder, name)));
    return [...foldersUpFrom(dir)].find(isMarked) ?? dir;
  });

  #readConfig(folder: string): void {
    // Each package of a monorepo may have other profiles, and its root may have none.
    const isOptional = folder !== this.root || !isFile(path.join(folder, "tsconfig.json"));
    const config = readProfileConfig(folder, { ...this.#choice, isOptional }, this.#configs.get(folder));
    this.#configs.set(folder, config);
    const [asked, used] = [this.#choice.profile, config.profiles[0]];
    if (config.failure) this.listener?.onProblem(config.failure);
    else if (asked !== undefined && used?.config.profiles && used.profileName !== asked) {
      const problem = new TypefoldError(`${used.files[0]} has no profile ${JSON.stringify(asked)}.`);
      this.listener?.onProblem(problem, `Its files are shown in the profile "${used.profileName}".`);
    }
  }

  #newProjects(): Projects {
    return new Projects({
      installation: this.#installation,
      root: this.root,
      textOf: this.documents.textOf,
      buffers: () => new Map([...this.documents.opened].map(([file, { text }]) => [file, text])),
      cache: this.#cache,
      choice: { define: this.#choice.define, config: this.#choice.config },
      profilesAt: (dir): readonly Settings[] => this.configAt(dir).profiles,
      onProblem: (...problem) => this.listener?.onProblem(...problem),
    });
  }
}
