// Holds the chosen profile's view of a project, and makes the others' when they are needed.
import type { Settings } from "../../config/settings.ts";
import { remembered } from "../../source/remembered.ts";
import type { Analysis } from "../analysis.ts";
import { ViewAnalysis } from "./analysis.ts";
import { TsserverView, type PlainProject } from "./view.ts";

export class Views {
  readonly plain: PlainProject;
  readonly main: TsserverView;
  /** The chosen one first. */
  readonly profiles: readonly Settings[];
  readonly #opened: { dispose(): void }[] = [];
  readonly #viewOf: (settings: Settings | undefined) => TsserverView;

  constructor(plain: PlainProject, profiles: readonly Settings[]) {
    const registry = plain.ts.createDocumentRegistry(plain.project.useCaseSensitiveFileNames());
    this.plain = plain;
    this.profiles = profiles;
    this.main = new TsserverView(plain, profiles[0]);
    this.#viewOf = remembered((settings: Settings | undefined) => {
      return this.#kept(new TsserverView(plain, settings, registry));
    });
  }

  /** Each profile's view, the chosen one first. */
  get all(): TsserverView[] {
    return [this.main, ...this.profiles.slice(1).map(this.#viewOf)];
  }

  /** The view in which no directive is applied. */
  get asWritten(): TsserverView {
    return this.#viewOf(undefined);
  }

  /** A file that the chosen profile leaves out is served by one that has it. */
  viewFor(file: string): TsserverView {
    const { entry, exclude } = this.profiles[0]!.profile;
    if ((!entry && !exclude) || !this.main.files.get(file)) return this.main;
    if (!this.main.hasFile(file) && !this.plain.rootFiles().includes(file)) return this.main;
    const { checker } = this.analysisOf(this.main)!;
    return this.all.find(({ settings }) => checker.checks(file, settings)) ?? this.asWritten;
  }

  /** Undefined for the view of the files as they are written. */
  analysisOf(view: TsserverView): Analysis | undefined {
    return view.settings && this.#trackerOf(view).current;
  }

  dispose(): void {
    for (const each of this.#opened) each.dispose();
  }

  #kept<Opened extends { dispose(): void }>(opened: Opened): Opened {
    this.#opened.push(opened);
    return opened;
  }

  readonly #trackerOf = remembered((view: TsserverView) =>
    this.#kept(new ViewAnalysis(this.plain, view, [...new Set([view.settings!, ...this.profiles])])),
  );
}
