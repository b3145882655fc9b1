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
  readonly #opened: TsserverView[] = [];
  readonly #viewOf: (settings: Settings | undefined) => TsserverView;

  constructor(plain: PlainProject, profiles: readonly Settings[]) {
    const registry = plain.ts.createDocumentRegistry(plain.project.useCaseSensitiveFileNames());
    this.plain = plain;
    this.profiles = profiles;
    this.main = new TsserverView(plain, profiles[0]);
    this.#viewOf = remembered((settings: Settings | undefined) => {
      this.#opened.push(new TsserverView(plain, settings, registry));
      return this.#opened.at(-1)!;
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
    if (!this.main.excludes(file) || this.main.hasFile(file)) return this.main;
    return this.all.find((view) => !view.excludes(file)) ?? this.asWritten;
  }

  /** Undefined for the view of the files as they are written. */
  analysisOf(view: TsserverView): Analysis | undefined {
    return view.settings && this.#trackerOf(view).current;
  }

  dispose(): void {
    for (const view of this.#opened) view.dispose();
  }

  readonly #trackerOf = remembered(
    (view: TsserverView) =>
      new ViewAnalysis(this.plain, view, [...new Set([view.settings!, ...this.profiles])]),
  );
}
