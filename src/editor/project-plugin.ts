// The plugin's life in one project: it lays the profile over the project, follows the configuration, and steps aside on failure.
import path from "node:path";
import type * as TS from "ts6";
import { CONFIG_NAMES, loadConfig } from "../config/load.ts";
import { TypefoldError } from "../source/errors.ts";
import { foldersUpFrom } from "../source/paths.ts";
import { isFile } from "../source/text-file.ts";
import { FileStamps } from "./file-stamps.ts";
import { Profiles } from "./profiles.ts";
import type { PlainProject } from "./view.ts";

/** The plugin's entry in tsconfig.json. tsserver sets `global` for one that the editor itself asked for. */
export interface PluginEntry {
  name?: string;
  profile?: unknown;
  global?: boolean;
}

/** The files whose appearing would change which configuration applies. */
function* placesOfConfig(dir: string): Generator<string> {
  for (const folder of foldersUpFrom(dir)) {
    for (const name of [...CONFIG_NAMES, "package.json"]) yield path.join(folder, name);
    if (isFile(path.join(folder, "package.json"))) return;
  }
}

export class ProjectPlugin {
  readonly plain: PlainProject;
  #entry: PluginEntry = {};
  #profiles: Profiles | undefined;
  #isSuspended = false;
  #inputs = new FileStamps([]);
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
  get profiles(): Profiles | undefined {
    const listed = this.plain.options()["plugins"] as PluginEntry[] | undefined;
    const isWanted = this.#entry.global || listed?.some(({ name }) => name === this.#entry.name);
    return isWanted && !this.#isSuspended ? this.#profiles : undefined;
  }

  configure(entry: PluginEntry): void {
    const { project } = this.plain;
    const dir = path.dirname(project.getProjectName());
    // After a failure, the files of the last good reading may be the ones that get mended.
    let inputs = this.#inputs.files;
    // Taken first, since a file may be saved while it is being read.
    const before = new FileStamps([...placesOfConfig(dir), ...inputs]);
    this.dispose();
    this.#entry = entry;
    try {
      const loaded = loadConfig(dir);
      inputs = loaded.files;
      this.#profiles = new Profiles(this.plain, loaded, entry.profile);
      inputs = this.#profiles.settings.flatMap(({ files }) => files);
      this.#log(
        `${project.getProjectName()} is seen as the profile "${this.#profiles.settings[0]!.profileName}".`,
      );
    } catch (error) {
      this.#logFailure("is off until the configuration changes", error);
    }
    this.#inputs = new FileStamps([...placesOfConfig(dir), ...inputs], before);
    this.#watchers = this.#inputs.files.map((file) =>
      project.projectService.host.watchFile(file, () => this.refresh(), 1000),
    );
  }

  /** Catches up with the configuration, or with a new entry from the editor. */
  refresh(entry?: PluginEntry): void {
    if (!entry && !this.#inputs.isStale) return;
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
    this.#profiles?.dispose();
    this.#profiles = undefined;
  }

  #rebuild(): void {
    const project = this.plain.project as TS.server.Project & { markAsDirty(): void };
    project.markAsDirty();
    project.updateGraph();
  }

  #ask<Answer>(question: (profiles: Profiles) => Answer): Answer | undefined {
    try {
      const { profiles } = this;
      return profiles && question(profiles);
    } catch (error) {
      this.#logFailure("could not apply the profile", error);
      return undefined;
    }
  }

  #log(text: string): void {
    this.plain.project.projectService.logger.info(`typefold: ${text}`);
  }

  #logFailure(outcome: string, error: unknown): void {
    const isBug = error instanceof Error && !(error instanceof TypefoldError);
    this.#log(`the plugin ${outcome}: ${isBug ? error.stack : String(error)}`);
  }
}
