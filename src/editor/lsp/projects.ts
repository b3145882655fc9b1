// Finds the tsconfig that each file belongs to, and analyses it with the same compiler API as `typefold check`.
// Its methods must run under `withAnswers`.
import path from "node:path";
import { answered } from "../../check/editor/answers.ts";
import type { ProgramOutline } from "../../check/editor/program-outlines.ts";
import {
  SingleFileCheck,
  type Buffers,
  type SingleFileRequest,
} from "../../check/editor/single-file-check.ts";
import type { Compiler, Tsconfig } from "../../compiler/compiler.ts";
import type { Installation } from "../../compiler/installation.ts";
import { startNative } from "../../compiler/native/compiler.ts";
import { validateEntries } from "../../compiler/profile-files.ts";
import type { Unsaved } from "../../compiler/sources.ts";
import { readTsconfigs } from "../../compiler/tsconfigs.ts";
import type { Settings } from "../../config/settings.ts";
import type { ModuleCache } from "../../modules/module-cache.ts";
import type { Diagnostic } from "../../source/diagnostic.ts";
import { foldersUpFrom, isInside, toPosix } from "../../source/paths.ts";
import { remembered } from "../../source/remembered.ts";
import { isFile } from "../../source/text-file.ts";
import { Analysis, installationFiles } from "../analysis.ts";
import { FileStamps } from "../../transform/file-stamps.ts";
import { validateOptions } from "./validate-options.ts";

export interface ProjectsContext {
  installation: Installation;
  root: string;
  textOf: Unsaved;
  buffers(): Buffers;
  cache: ModuleCache;
  choice: Pick<SingleFileRequest, "define" | "config">;
  /** The profiles that apply in a folder, the chosen one first. Empty where the configuration is faulty. */
  profilesAt(dir: string): readonly Settings[];
  onProblem(error: unknown, outcome?: string): void;
}

export class EditorProject {
  readonly tsconfig: Tsconfig;
  /** The files that the tsconfig lists, whichever profile has them. */
  readonly listed: ReadonlySet<string>;
  readonly profiles: readonly Settings[];
  readonly analyses: Analysis[] = [];
  readonly analysisOf: (settings: Settings) => Analysis;
  readonly #checks: SingleFileCheck[] = [];

  /** `entry` is the tsconfig that `check` would start from to reach this one. */
  constructor(
    tsconfig: Tsconfig,
    entry: string,
    profiles: readonly Settings[],
    compiler: Pick<Compiler, "open">,
    context: ProjectsContext,
  ) {
    this.tsconfig = tsconfig;
    this.listed = new Set(tsconfig.fileNames);
    this.profiles = profiles;
    this.analysisOf = remembered((settings: Settings) => {
      const single = new SingleFileCheck({ ...context.choice, dir: entry, profile: settings.profileName });
      this.#checks.push(single);
      const check = (file: string): Promise<Diagnostic[]> => single.check(file, context.buffers());
      const project = {
        compiler,
        typescriptVersion: context.installation.version,
        tsconfig,
        profiles: [...new Set([settings, ...this.profiles])],
        unsaved: context.textOf,
        // The second try is for a compiler that has died.
        checkInFull: (file: string) =>
          check(file)
            .catch(() => check(file))
            .catch((error: unknown) => void context.onProblem(error, "Some errors may be missing or wrong.")),
      };
      this.analyses.push(new Analysis(project, context.cache));
      return this.analyses.at(-1)!;
    });
  }

  close(): void {
    for (const single of this.#checks) single.close();
  }

  /** Whether a configuration file applies to it. */
  get isConfigured(): boolean {
    return this.profiles[0]?.files.length !== 0;
  }

  outlineOf(settings: Settings): ProgramOutline {
    return this.analysisOf(this.profiles[0]!).checker.outlineOf(settings);
  }

  /** The first profile that checks the file. */
  profileWith(file: string): Settings | undefined {
    return this.profiles.find((settings) =>
      this.analysisOf(this.profiles[0]!).checker.checks(file, settings),
    );
  }
}

/** Make a new one when a file is created or deleted, or when it `isStale`. */
export class Projects {
  /** Every project whose tsconfig has been read. */
  readonly known: Map<string, EditorProject> = new Map();
  /** Those that the compiler's servers have to see through a profile. */
  readonly active: Set<EditorProject> = new Set();
  readonly #context: ProjectsContext;
  readonly #stamps = new FileStamps();
  #compiler: Promise<Compiler> | undefined;
  #lastQuestion: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  constructor(context: ProjectsContext) {
    this.#context = context;
  }

  get isStale(): boolean {
    return this.#stamps.haveChanged();
  }

  /** Undefined for a file that no tsconfig lists and no program imports. */
  projectOf(file: string): EditorProject | undefined {
    const own = this.#listing(file);
    if (own?.isConfigured) return own;
    // A package without a configuration of its own is built with the symbols of the project that imports it.
    const importers = own
      ? [...this.active].filter(({ isConfigured }) => isConfigured)
      : [...this.#projectsIn(path.dirname(file)), ...this.active];
    const has = (project: EditorProject): boolean =>
      project.profiles.length > 0 && project.outlineOf(project.profiles[0]!).files.has(file);
    return importers.find(has) ?? own;
  }

  /** Returns the file's project, which becomes active. A file without one most likely imports from those around it. */
  activate(file: string): EditorProject | undefined {
    const project = this.projectOf(file);
    for (const each of project ? [project] : this.#projectsIn(path.dirname(file)))
      if (each === project || each.listed.size > 0) this.active.add(each);
    return project;
  }

  close(): void {
    this.#isClosed = true;
    for (const project of this.known.values()) project.close();
    this.#compiler?.then((compiler) => compiler.close()).catch(() => {});
  }

  readonly #listing = remembered((file: string): EditorProject | undefined => {
    for (const dir of foldersUpFrom(path.dirname(file))) {
      const found = this.#projectsIn(dir).find(({ listed }) => listed.has(file));
      if (found) return found;
    }
    return undefined;
  });

  /** The project of the nearest tsconfig, and those that it refers to. */
  #projectsIn(dir: string): EditorProject[] {
    const tsconfig = this.#nearestTsconfig(dir);
    return tsconfig === undefined ? [] : this.#read(tsconfig);
  }

  readonly #nearestTsconfig = remembered((dir: string): string | undefined => {
    const own = ["tsconfig.json", "jsconfig.json"].map((name) => toPosix(path.join(dir, name))).find(isFile);
    return own ?? (dir === path.dirname(dir) ? undefined : this.#nearestTsconfig(path.dirname(dir)));
  });

  readonly #read = answered(async (entry: string): Promise<EditorProject[]> => {
    this.#stamps.haveChanged([entry, ...installationFiles(entry)]);
    const tsconfigs = (await this.#orReport(entry, (compiler) => readTsconfigs(compiler, entry))) ?? [];
    this.#stamps.haveChanged(tsconfigs.flatMap(({ path: file, bases }) => [file, ...bases]));
    const opener: Pick<Compiler, "open"> = { open: (request) => this.#ask((each) => each.open(request)) };
    for (const tsconfig of tsconfigs) {
      const profiles = await this.#orReport(entry, async (compiler) => {
        const all = this.#context.profilesAt(path.dirname(tsconfig.path));
        // An entry may lie in a project that only another tsconfig leads to.
        const isWhole = all[0] && isInside(path.dirname(entry), all[0].root);
        for (const settings of tsconfig.fileNames.length > 0 ? all : []) {
          if (isWhole) validateEntries(tsconfigs, settings);
          await validateOptions(compiler, tsconfig, settings);
        }
        return all;
      });
      if (!this.known.has(tsconfig.path))
        this.known.set(
          tsconfig.path,
          new EditorProject(tsconfig, entry, profiles ?? [], opener, this.#context),
        );
    }
    return tsconfigs.map((tsconfig) => this.known.get(tsconfig.path)!);
  });

  /** Gives undefined, and tells the user, if the configuration or a tsconfig has a mistake. */
  #orReport<Answer>(
    entry: string,
    question: (compiler: Compiler) => Promise<Answer>,
  ): Promise<Answer | undefined> {
    return this.#ask((compiler) =>
      question(compiler).catch(async (error: unknown) => {
        // This fails too if the compiler has died, which is no mistake of the user's.
        await compiler.readTsconfig(entry);
        return void this.#context.onProblem(error);
      }),
    );
  }

  /** The compiler opens one program at a time. */
  #ask<Answer>(question: (compiler: Compiler) => Answer | Promise<Answer>): Promise<Answer> {
    const answer = this.#lastQuestion.then(async () => {
      if (this.#isClosed) throw new Error("The project changed while it was being loaded.");
      return question(await (this.#compiler ??= startNative(this.#context.installation, this.#context.root)));
    });
    this.#lastQuestion = answer.catch(() => {});
    return answer;
  }
}
