// Records where the project's files already import each name from, so that a new import can do the same.
import type { Offer } from "./export-index.ts";
import type { ProjectModules } from "./project-modules.ts";

/** The names in a clause. The second group is set before an `as`. */
const NAME_IN_CLAUSE = /([\p{ID_Continue}$]+)(?=\s*(?:[,}=]|(as)\s|from\s*["']))/gu;

export interface NameImport {
  file: string;
  specifier: string;
  /** The file gives it another name. */
  isRenamed: boolean;
}

export class ImportHabits {
  readonly #project: ProjectModules;
  readonly #uses = new Map<string, NameImport[]>();

  constructor(project: ProjectModules) {
    this.#project = project;
    for (const file of project.files) {
      for (const { keyword, specifier, start, end } of project.importsOf(file)) {
        const names =
          keyword === "import" ? project.textOf(file).slice(start, end).matchAll(NAME_IN_CLAUSE) : [];
        for (const [name, , as] of names) {
          if (!this.#uses.has(name)) this.#uses.set(name, []);
          this.#uses.get(name)!.push({ file, specifier, isRenamed: as !== undefined });
        }
      }
    }
  }

  /** The imports of an offer's name from the offer's module. */
  importsOf({ name, source }: Offer): NameImport[] {
    return (this.#uses.get(name) ?? []).filter(({ file, specifier }) =>
      source.specifier === undefined
        ? this.#project.resolve(specifier, file) === source.file
        : specifier === source.specifier,
    );
  }
}
