// Records where the project's files already import each name from, so that a new import can do the same.
import type { Offer } from "./export-index.ts";
import type { ProjectModules } from "./project-modules.ts";

/** The name that a clause binds: the last word before a comma, a brace or `from`. */
const LOCAL_NAME = /[\p{ID_Continue}$]+(?=\s*(?:[,}=]|from\s*["']))/gu;

export class ImportHabits {
  readonly #project: ProjectModules;
  readonly #uses = new Map<string, { file: string; specifier: string }[]>();

  constructor(project: ProjectModules) {
    this.#project = project;
    for (const file of project.files) {
      for (const { keyword, specifier, start, end } of project.importsOf(file)) {
        const names = keyword === "import" ? project.textOf(file).slice(start, end).match(LOCAL_NAME) : null;
        for (const name of names ?? []) {
          if (!this.#uses.has(name)) this.#uses.set(name, []);
          this.#uses.get(name)!.push({ file, specifier });
        }
      }
    }
  }

  /** The files that import an offer's name from the offer's module. */
  filesTaking({ name, source }: Offer): string[] {
    const uses = (this.#uses.get(name) ?? []).filter(({ file, specifier }) =>
      source.specifier === undefined
        ? this.#project.resolve(specifier, file) === source.file
        : specifier === source.specifier,
    );
    return uses.map(({ file }) => file);
  }
}
