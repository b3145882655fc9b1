// One reading of the configuration: the chosen profile's view, and the others' for when they are needed.
import type { LoadedConfig } from "../config/load.ts";
import { chosenProfile, profileNames, resolveSettings, type Settings } from "../config/settings.ts";
import { TypefoldError } from "../source/errors.ts";
import { remembered } from "../source/remembered.ts";
import { Analysis } from "./analysis.ts";
import { View, type PlainProject } from "./view.ts";

export class Profiles {
  readonly plain: PlainProject;
  readonly main: View;
  readonly settings: readonly Settings[];
  readonly #opened: View[] = [];
  readonly #viewOf: (settings: Settings | undefined) => View;

  constructor(plain: PlainProject, loaded: LoadedConfig, asked: unknown) {
    if (asked !== undefined && typeof asked !== "string")
      throw new TypefoldError('The plugin\'s "profile" in tsconfig.json must be a string.');
    const names = profileNames(loaded.config);
    const chosen = chosenProfile(asked) ?? (names.includes("default") ? "default" : names[0]!);
    const registry = plain.ts.createDocumentRegistry(plain.project.useCaseSensitiveFileNames());
    this.plain = plain;
    this.settings = [...new Set([chosen, ...names])].map((profile) => resolveSettings(loaded, { profile }));
    this.main = new View(plain, this.settings[0]);
    this.#viewOf = remembered((settings: Settings | undefined) => {
      this.#opened.push(new View(plain, settings, registry));
      return this.#opened.at(-1)!;
    });
  }

  /** Each profile's view, the chosen one first. */
  get views(): View[] {
    return [this.main, ...this.settings.slice(1).map(this.#viewOf)];
  }

  /** The view in which no directive is applied. */
  get asWritten(): View {
    return this.#viewOf(undefined);
  }

  /** A file that the chosen profile leaves out is served by one that has it. */
  viewFor(file: string): View {
    if (!this.main.excludes(file) || this.main.holds(file)) return this.main;
    return this.views.find((view) => !view.excludes(file)) ?? this.asWritten;
  }

  readonly analysisOf = remembered((view: View) => new Analysis(this.plain, view, this.settings));

  dispose(): void {
    for (const view of this.#opened) view.dispose();
  }
}
