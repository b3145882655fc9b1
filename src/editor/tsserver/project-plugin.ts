// Lays the profile over one tsserver project, follows the configuration, and steps aside on failure.
import path from "node:path";
import type * as TS from "ts6";
import { TypefoldError } from "../../source/errors.ts";
import { describeFailure, readProfileConfig, type ProfileConfig } from "../profile-config.ts";
import { Views } from "./views.ts";
import type { PlainProject } from "./view.ts";

/** The plugin's entry in tsconfig.json. tsserver sets `global` for one that the editor itself asked for. */
export interface PluginEntry {
  name?: string;
  profile?: unknown;
  global?: boolean;
}

export class ProjectPlugin {
  readonly plain: PlainProject;
  #entry: PluginEntry = {};
  #views: Views | undefined;
  #isSuspended = false;
  #config: ProfileConfig | undefined;
  #watchers: TS.FileWatcher[] = [];

  constructor(ts: typeof TS, { project, languageService }: TS.server.PluginCreateInfo) {
    const options = project.getCompilationSettings.bind(project);
    const rootFiles = project.getScriptFileNames.bind(project);
    const snapshotOf = project.getScriptSnapshot.bind(project);
    const versionOf = project.getScriptVersion.bind(project);
    this.plain = { ts, project, service: languageService, options, rootFiles };
    project.getCompilationSettings = () => this.#ask(({ main }) => main.options()) ?? options();
    project.getScriptFileNames = () => this.#ask(({ main }) => main.rootFiles()) ?? rootFiles();
    // The project's own methods run first in any case: they load the file, and attach it.
    project.getScriptSnapshot = (file) => {
      const snapshot = snapshotOf(file);
      return snapshot && (this.#ask(({ main }) => main.files.get(file)?.snapshot) ?? snapshot);
    };
    project.getScriptVersion = (file) => {
      const version = versionOf(file);
      return version && (this.#ask(({ main }) => main.files.get(file)?.version) ?? version);
    };
    // tsserver lets go of a file that leaves the program. An excluded one would then belong to no project.
    const updateGraph = project.updateGraph.bind(project);
    project.updateGraph = () => {
      const hasSameFiles = updateGraph();
      for (const file of hasSameFiles ? [] : rootFiles())
        project.projectService.getScriptInfo(file)?.attachToProject(project);
      return hasSameFiles;
    };
  }

  /** Undefined while the plugin is off. tsserver never unloads one, even when tsconfig.json no longer names it. */
  get views(): Views | undefined {
    const listed = this.plain.options()["plugins"] as PluginEntry[] | undefined;
    const isWanted = this.#entry.global || listed?.some(({ name }) => name === this.#entry.name);
    return isWanted && !this.#isSuspended ? this.#views : undefined;
  }

  configure(entry: PluginEntry): void {
    const { project } = this.plain;
    const { profile } = entry;
    const choice = { profile: typeof profile === "string" ? profile : undefined };
    this.dispose();
    this.#entry = entry;
    this.#config = readProfileConfig(path.dirname(project.getProjectName()), choice, this.#config);
    const { profiles, failure, inputs } = this.#config;
    try {
      if (profile !== choice.profile)
        throw new TypefoldError('The plugin\'s "profile" in tsconfig.json must be a string.');
      if (failure) throw failure;
      this.#views = new Views(this.plain, profiles);
      this.#log(`${project.getProjectName()} is seen as the profile "${profiles[0]!.profileName}".`);
    } catch (error) {
      this.#logFailure("is off until the configuration changes", error);
    }
    this.#watchers = inputs.map((file) =>
      project.projectService.host.watchFile(file, () => this.refresh(), 1000),
    );
  }

  /** Catches up with the configuration, or with a new entry from the editor. */
  refresh(entry?: PluginEntry): void {
    if (!entry && !this.#config?.isStale()) return;
    this.configure({ ...this.#entry, ...entry });
    this.#rebuild();
    this.plain.project.refreshDiagnostics();
  }

  /** Answers one request as if there were no plugin. Edits made for folded text would not be safe. */
  withoutPlugin<Result>(method: string, error: unknown, answer: () => Result): Result {
    this.#logFailure(`left ${method} to TypeScript`, error);
    this.#isSuspended = true;
    try {
      this.#rebuild();
      return answer();
    } finally {
      this.#isSuspended = false;
      this.#rebuild();
    }
  }

  dispose(): void {
    for (const watcher of this.#watchers.splice(0)) watcher.close();
    this.#views?.dispose();
    this.#views = undefined;
  }

  #rebuild(): void {
    const project = this.plain.project as TS.server.Project & { markAsDirty(): void };
    project.markAsDirty();
    project.updateGraph();
  }

  #ask<Answer>(question: (views: Views) => Answer): Answer | undefined {
    try {
      const { views } = this;
      return views && question(views);
    } catch (error) {
      this.#logFailure("could not apply the profile", error);
      return undefined;
    }
  }

  #log(text: string): void {
    this.plain.project.projectService.logger.info(`typefold: ${text}`);
  }

  #logFailure(outcome: string, error: unknown): void {
    this.#log(`the plugin ${outcome}: ${describeFailure(error)}`);
  }
}
